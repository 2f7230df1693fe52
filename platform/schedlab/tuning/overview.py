"""What a tuning would do, for `--dry-run`."""

from typing import Any

from schedlab.messages import counted
from schedlab.spec.conditions import R_PREFIX
from schedlab.spec.keys.space import Dimension
from schedlab.spec.toml_text import toml_value
from schedlab.tuning.findings.winner import command_line
from schedlab.tuning.task import Task
from schedlab.tuning.trials import Budget
from schedlab_dashboards.tables import Table

_KINDS = ("real", "integer", "size", "choice", "ordered", "subset")


def describe(task: Task) -> str:
    budget, keys, defaults = Budget.of(task.settings), task.block.keys, task.space.active(task.space.defaults)
    rows = [
        (name, *_kind_and_values(dimension), _plain(defaults.get(name, "")), _plain(dimension.when or ""))
        for name, dimension in keys.space.items()
    ]
    lines = [
        f"{task.spec.name}: {budget.total:,.10g} {budget.unit} by method {task.settings.method}; "
        f"{counted(len(task.training), 'training instance')}, {len(task.held_out)} held out",
        Table("Space", ["parameter", "kind", "values", "default", "active when"], rows).render("terminal"),
        *(f"Forbidden: {_plain(rule)}" for rule in keys.forbidden),
    ]
    if switches := command_line(task, task.space.defaults):
        lines.append(f"The defaults as a command line: {switches}")
    return "\n".join(lines)


def as_data(task: Task) -> dict[str, Any]:
    keys = task.block.keys
    return {
        "winner": None,
        "method": task.settings.method,
        "budget": task.settings.budget or task.settings.budget_seconds,
        "training_instances": len(task.training),
        "held_out_instances": len(task.held_out),
        "space": {name: dimension.model_dump(exclude_unset=True) for name, dimension in keys.space.items()},
        "forbidden": keys.forbidden,
        "defaults": task.space.active(task.space.defaults),
    }


def _kind_and_values(dimension: Dimension) -> tuple[str, str]:
    kind = next(kind for kind in _KINDS if getattr(dimension, kind) is not None)
    values = [_plain(value) or '""' for value in getattr(dimension, kind)]
    is_range = kind in ("real", "integer", "size")
    return kind + (", log" if dimension.log else ""), (" to " if is_range else ", ").join(values)


def _plain(value: Any) -> str:
    return value.removeprefix(R_PREFIX).strip() if isinstance(value, str) else toml_value(value).removesuffix(".0")
