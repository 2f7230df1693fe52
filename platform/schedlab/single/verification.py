"""Checking the records that schedlab ships, and repeating their proofs."""

import math
from typing import NamedTuple

from schedlab.single.loading import read
from schedlab.single.solving import solve
from schedlab_instances.catalogue.audit import bound_faults, schedule_faults
from schedlab_instances.catalogue.best_known import best_known, records_by_set, records_of
from schedlab_instances.catalogue.locations import locate
from schedlab_instances.catalogue.targets import OWN_SOURCE, default_target, published_values
from schedlab_instances.model.errors import InputError
from schedlab_instances.reading import read_instances
from schedlab_solvers.registry import solver_names


class Audit(NamedTuple):
    name: str
    records: int
    checked: int
    proved: int
    beat_the_published: int
    faults: list[str]


def audit_set(name: str) -> Audit:
    records = {record.instance: record for record in records_of(name)}
    checked, better, faults = 0, 0, []
    for named in (named for path in locate(f"{name}:*") for named in read_instances(path)):
        if record := records.get(named.name):
            checked += 1
            target = default_target(named)
            if target is not None and target.source == OWN_SOURCE:
                better += bool(published_values(named, records_by_set(named)))
            found = [*schedule_faults(record, named), *bound_faults(record, named)]
            if record.content != named.content_hash():
                found = ["the file on this machine holds another instance"]
            faults += [f"{name}:{named.name}: {fault}" for fault in found]
    proved = sum(record.bound == record.value for record in records.values())
    return Audit(name, len(records), checked, proved, better, faults)


def repeat_proof(instance: str, time_limit: float | None) -> tuple[bool, str]:
    """Whether a fresh run proves the recorded value, and that in words. The solver does not see the record."""
    named = read(instance)
    record = best_known(named)
    if record is None or record.bound != record.value:
        raise InputError(f"schedlab ships no proof for {named.name}")
    solver = record.solver or ("exact" if "exact" in solver_names()[named.instance.problem] else "auto")
    solution = solve(named, solver, seed=record.seed or 1, time_limit=time_limit)
    took = f"{solver}, {solution.seconds:.2f} s"
    if solution.status != "optimal":
        return False, f"{named.name}: not proved this time: {solution.objective:.12g}, bound {solution.bound} ({took})"
    if not math.isclose(solution.objective, record.value, rel_tol=0, abs_tol=1e-3):
        return (
            False,
            f"{named.name}: {solution.objective:.12g} is proved, but the record is {record.value:.12g} ({took})",
        )
    return True, f"{named.name}: {record.value:.12g} is optimal, as recorded ({took})"
