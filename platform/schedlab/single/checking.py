"""`check`: the objective of a schedule from anywhere."""

import math
from pathlib import Path

from schedlab.single.loading import read
from schedlab_instances.catalogue.best_known import best_known
from schedlab_instances.model import checker
from schedlab_instances.model.errors import InfeasibleScheduleError, InputError
from schedlab_instances.model.named_instance import NamedInstance
from schedlab_instances.solutions import read_solution


def check(instance: str | Path | NamedInstance, schedule: str | Path | None = None) -> float:
    """The objective of the schedule in a file, or without one of the best known to schedlab.

    Raises InfeasibleScheduleError if it breaks a rule, or if the file claims another objective.
    """
    named = instance if isinstance(instance, NamedInstance) else read(instance)
    claimed: float | None
    if schedule is not None:
        timed, claimed = read_solution(Path(schedule), named)
    elif best := best_known(named):
        timed, claimed = best.schedule(named), best.value
    else:
        raise InputError(f"schedlab ships no schedule for {named.name}; name the file of one")
    objective = named.units.objective(checker.check(named.instance, timed))
    if claimed is not None and not math.isclose(claimed, objective, rel_tol=1e-12, abs_tol=1e-3):
        raise InfeasibleScheduleError(f"the schedule is said to give {claimed:.15g}, but gives {objective:.15g}")
    return objective
