"""A table with revenues, or with costs of rejection, poses the order acceptance problem."""

import math
from fractions import Fraction

import numpy as np

from schedlab_instances.files.numbers import Exact
from schedlab_instances.model.scaling import build_exactly
from schedlab_instances.problems.acceptance.instance import AcceptanceInstance
from schedlab_instances.tables.instance import one_machine
from schedlab_instances.tables.instance.job_table import JobTable
from schedlab_instances.tables.instance.one_machine import Arrays
from schedlab_instances.tables.instance.rules import Built, TableRules
from schedlab_instances.tables.vocabulary import shared_columns


def _poses(table: JobTable) -> bool:
    return table.has("revenue") or table.has("rejection_cost")


def _build(table: JobTable) -> Built:
    times = {"processing": table.numbers("processing"), "due": one_machine.due_dates(table)}
    if table.has("release"):
        times["release"] = table.numbers("release", blank=0)
    times |= one_machine.setups(table)
    revenue = _revenues(table)
    weight = table.numbers("weight", is_real=True) if table.has("weight") else None
    if table.has("deadline"):
        deadline = table.numbers("deadline")
    elif weight:
        deadline = _last_moments_that_earn(times, revenue, weight)
        table.note("no deadline column: an order must end while it earns")
    else:
        deadline = times["due"]
        table.note("no deadline column: an order must end by its due date")
    grace = [last - due for last, due in zip(deadline, times["due"], strict=True)]
    if weight is None:
        weight = [Fraction(earned) / span if span > 0 else 0 for earned, span in zip(revenue, grace, strict=True)]
        if any(weight):
            table.note("no weight column: revenue falls to nothing between due date and deadline")
    elif any(rate * span > earned * _ROUNDED_RATE for rate, span, earned in zip(weight, grace, revenue, strict=True)):
        table.note("a late order's penalty counts only up to its revenue, though its deadline allows more")
    return Built(
        *build_exactly(AcceptanceInstance, times | {"deadline": deadline, "revenue": revenue, "weight": weight})
    )


def _revenues(table: JobTable) -> list[Exact]:
    """To avoid a cost of rejection is to earn it."""
    if not table.has("rejection_cost"):
        return table.numbers("revenue", is_real=True)
    avoided = table.numbers("rejection_cost", is_real=True)
    earned = table.numbers("revenue", is_real=True) if table.has("revenue") else [0] * len(avoided)
    total = f"{float(sum(avoided)):.12g}"
    result = f"profit is the objective less {total}" if any(earned) else f"cost is {total} less the objective"
    table.note(f"an accepted order earns its {table.header('rejection_cost')}, so the plan's {result}")
    return [first + second for first, second in zip(earned, avoided, strict=True)]


def _last_moments_that_earn(times: Arrays, revenue: list[Exact], weight: list[Exact]) -> list[Exact]:
    """Rounded down to the finest fraction that the times use, at which alone an order can end."""
    arrays = {name: np.asarray(numbers) for name, numbers in times.items()}
    fractions = (number for array in arrays.values() if array.dtype == object for number in array.flat)
    steps = math.lcm(*{number.denominator for number in fractions})
    longest_setup = max((max(arrays[name].flat) for name in ("setup", "initial_setup") if name in arrays), default=0)
    all_work = sum(times["processing"]) + len(revenue) * math.ceil(longest_setup)
    horizon = max(times.get("release", [0])) + all_work  # for an order that never loses its revenue
    return [
        due + Fraction(math.floor(Fraction(earned) / rate * steps), steps) if rate else max(due, horizon)
        for due, earned, rate in zip(times["due"], revenue, weight, strict=True)
    ]


_ROUNDED_RATE = Fraction(101, 100)  # published weights are revenue / (deadline − due date), rounded
_TIMES = ("processing", "release", "due", "deadline", "setup", "initial_setup", "final_setup")
RULES = TableRules(shared_columns(*_TIMES, "revenue", "rejection_cost", "weight"), _poses, _build)
