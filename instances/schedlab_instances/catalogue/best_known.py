"""The best schedules and bounds that schedlab's own solvers have reached on the public sets."""

import json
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
    sequence: list[Any]  # jobs counted from 1

    def schedule(self, named: NamedInstance) -> Schedule:
        return schedule_of(named.instance, [job - 1 for job in self.sequence])


def best_known(named: NamedInstance) -> BestKnown | None:
    line = _lines().get(named.content_hash())
    return BestKnown(**json.loads(line)) if line else None


@cache
def _lines() -> dict[str, str]:
    listings = (listing for listing in files(__package__).joinpath("best").iterdir() if listing.name.endswith(".jsonl"))
    lines = (line for listing in listings for line in listing.read_text(encoding="utf-8").splitlines())
    return {line.partition('"content":"')[2].partition('"')[0]: line for line in lines}
