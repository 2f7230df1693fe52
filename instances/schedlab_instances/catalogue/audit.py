"""Checking the shipped records: each schedule against the plain checker, each bound against every published value."""

import math
from collections.abc import Iterator

from schedlab_instances.catalogue.best_known import BestKnown, records_by_set
from schedlab_instances.catalogue.published_tables import all_published_values
from schedlab_instances.model.checker import check
from schedlab_instances.model.errors import InfeasibleScheduleError
from schedlab_instances.model.named_instance import NamedInstance

_ROUNDING = 0.01  # some tables give two decimals, and cut the rest off


def schedule_faults(record: BestKnown, named: NamedInstance) -> Iterator[str]:
    try:
        objective = named.units.objective(check(named.instance, record.schedule(named)))
    except InfeasibleScheduleError as error:
        yield f"its schedule is infeasible: {error}"
    else:
        if not math.isclose(objective, record.value, rel_tol=0, abs_tol=1e-6):
            yield f"its schedule gives {objective:.12g}, not {record.value:.12g}"


def bound_faults(record: BestKnown, named: NamedInstance) -> Iterator[str]:
    """A bound and a value on the wrong side of each other: one of the two is false."""
    sign = -1 if named.instance.maximise else 1
    if record.bound is not None and sign * (record.bound - record.value) > 0:
        yield f"its bound {record.bound:.12g} cuts off its own value {record.value:.12g}"
    for name in dict.fromkeys([record.instance, *(alias.instance for alias in records_by_set(named).values())]):
        for table, published in all_published_values(name).items():
            if record.bound is not None and sign * (record.bound - published.value) > _ROUNDING:
                yield f"its bound {record.bound:.12g} cuts off the value {published.value:.12g} of {table}"
            if published.bound is not None and sign * (published.bound - record.value) > _ROUNDING:
                yield f"its value {record.value:.12g} passes the bound {published.bound:.12g} of {table}"
