"""The best schedules and bounds that schedlab's own solvers have reached on the public sets."""

import json
from collections import defaultdict
from functools import cache
from importlib.resources import files
from typing import Any, NamedTuple

from schedlab_instances.model.checker import schedule_of
from schedlab_instances.model.named_instance import NamedInstance
from schedlab_instances.model.schedule import Schedule


class BestKnown(NamedTuple):
    """One line of `best/SET.jsonl`. An instance is known by its content, whatever its file is called."""

    instance: str
    content: str
    value: float
    bound: float | None
    sequence: list[Any]  # jobs counted from 1: one list for all machines, or a list for each
    # The run that gave the bound, or without a bound the schedule.
    solver: str | None = None
    seed: int | None = None
    seconds: float | None = None
    code_version: str | None = None

    def schedule(self, named: NamedInstance) -> Schedule:
        from_zero = [[job - 1 for job in item] if isinstance(item, list) else item - 1 for item in self.sequence]
        return schedule_of(named.instance, from_zero)


def best_known(named: NamedInstance) -> BestKnown | None:
    sign = -1 if named.instance.maximise else 1
    return min(records_by_set(named).values(), key=lambda record: sign * record.value, default=None)


def records_of(public_set: str) -> list[BestKnown]:
    listing = files(__package__).joinpath("best", f"{public_set}.jsonl")
    return [BestKnown(**json.loads(line)) for line in listing.read_text(encoding="utf-8").splitlines()]


def records_by_set(named: NamedInstance) -> dict[str, BestKnown]:
    """One instance can stand in two sets, under two names."""
    return {name: BestKnown(**json.loads(line)) for name, line in _lines().get(named.content_hash(), [])}


@cache
def _lines() -> dict[str, list[tuple[str, str]]]:
    """(set, line) by content. Parsing every line would cost each command a tenth of a second."""
    lines = defaultdict(list)
    for listing in files(__package__).joinpath("best").iterdir():
        for line in listing.read_text(encoding="utf-8").splitlines() if listing.name.endswith(".jsonl") else ():
            content = line.partition('"content":"')[2].partition('"')[0]
            lines[content].append((listing.name.removesuffix(".jsonl"), line))
    return lines
