"""The winner in the forms that its user needs."""

import math
import shlex
from typing import Any

from schedlab.spec.toml_text import toml_document
from schedlab.tuning.task import Task
from schedlab_instances.model.parameters import Params


def solver_block(task: Task, winner: Params) -> str:
    """A block for a spec, which stands for the same runs."""
    keys, inactive = task.block.keys, task.space.inactive(winner)
    block = keys.model_dump(exclude_unset=True, exclude={"params", "space", "forbidden", "sample", "time_limit"})
    tuned = {name: winner[name] for name in keys.space}
    params = task.spec.defaults.in_force(task.block.solver.name) | keys.params | tuned
    if keys.switches:
        block["switches"] = {name: label for name, label in keys.switches.items() if name not in inactive}
    # An inactive parameter stays only where something still asks for it: a placeholder, or the spec's own params.
    needed = winner.keys() - task.configuration(winner).omitted if keys.command else keys.params
    block["params"] = {name: value for name, value in params.items() if name not in inactive or name in needed}
    return toml_document({"solver": [block | {"time_limit": task.time_limit}]})


def command_line(task: Task, winner: Params) -> str | None:
    """The switches that the program gets, if it takes any."""
    return shlex.join(task.block.switch_words(winner)) if task.block.keys.switches else None


def active_values(task: Task, winner: Params) -> dict[str, Any]:
    """A program's choices are text, even where they spell numbers. Here such a one is a number."""
    active = task.space.active(winner)
    return {name: _as_number(value) for name, value in active.items()} if task.block.keys.command else active


def _as_number(value: Any) -> Any:
    if not isinstance(value, str) or value != value.strip() or "_" in value:
        return value
    for parse in (int, float):
        try:
            return parse(value) if math.isfinite(parse(value)) else value
        except (ValueError, OverflowError):
            continue
    return value
