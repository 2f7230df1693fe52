"""Which problem a table of jobs poses, and the values that its columns leave to be worked out."""

import math
from fractions import Fraction
from typing import Any

from schedlab_instances.model.errors import InputError

Values = dict[str, list[Any]]
_USUAL_HEADERS = {"processing": "processing_time", "due": "due_date"}


def choose_problem(values: Values, several_machines: bool) -> tuple[str, Values, list[str]]:
    """The problem, its arrays by field, and notes on what was assumed."""
    values, notes = dict(values), []
    if "deadline" in values and not {"due", "window_end"} & values.keys():
        values["due"] = values["deadline"] if "revenue" in values else values.pop("deadline")
        notes.append("the deadline is taken as the due date")
    if several_machines:
        problem, kept = "orders", {"processing", "due"}
    elif "revenue" in values:
        problem, kept = (
            "acceptance",
            {"processing", "release", "due", "deadline", "revenue", "weight", "initial_setup"},
        )
        _require(values, "processing", "due")
        notes += _complete_acceptance(values)
    elif {"window_start", "window_end", "earliness_weight"} & values.keys():
        problem = "due-windows"
        kept = {"processing", "window_start", "window_end", "earliness_weight", "tardiness_weight"}
        _complete_windows(values)
    else:
        problem, kept = "tardiness", {"processing", "due", "weight", "initial_setup"}
    _require(values, *sorted(kept & {"processing", "due", "window_start", "window_end"}))
    for name in values.keys() - kept:
        # Leaving out a constraint would give a schedule that the planner cannot use.
        if any(value != (name == "weight") for value in values[name]):
            hint = "add a revenue column to decide on acceptance, or " if name in ("release", "deadline") else ""
            raise InputError(f"the {problem} problem has no place for {name}; {hint}leave it out (--column {name}=)")
    return problem, {name: values[name] for name in values.keys() & kept}, notes


def _require(values: Values, *names: str) -> None:
    for name in names:
        if name not in values:
            raise InputError(f"no column gives {_USUAL_HEADERS.get(name, name)}; name it (--column {name}=HEADER)")


def _complete_acceptance(values: Values) -> list[str]:
    notes = []
    if "deadline" not in values:
        weights = values.get("weight", [0] * len(values["due"]))
        if "weight" in values and not all(weights):
            raise InputError("an order of weight 0 never loses its revenue, so a deadline column is needed")
        grace = [math.ceil(Fraction(e) / w) if w else 0 for e, w in zip(values["revenue"], weights, strict=True)]
        values["deadline"] = [due + extra for due, extra in zip(values["due"], grace, strict=True)]
        notes.append("no deadline column: an order must end " + ("while it earns" if any(grace) else "by its due date"))
    if "weight" not in values:
        spans = zip(values["revenue"], values["due"], values["deadline"], strict=True)
        values["weight"] = [Fraction(e) / (deadline - due) if deadline > due else 0 for e, due, deadline in spans]
        if any(values["weight"]):
            notes.append("no weight column: revenue falls to nothing between due date and deadline")
    return notes


def _complete_windows(values: Values) -> None:
    if "due" in values and not {"window_start", "window_end"} <= values.keys():
        due = values.pop("due")
        values.setdefault("window_start", due)
        values.setdefault("window_end", due)
    values.pop("due", None)
    if "weight" in values:
        values["tardiness_weight"] = values.pop("weight")
