"""`check`: the objective of a schedule from anywhere."""

import math
from pathlib import Path

from schedlab.single.loading import read
from schedlab_instances.catalogue.best_known import best_known
from schedlab_instances.model import checker
from schedlab_instances.model.deadlines import MissedDeadlinesError, describe_misses
from schedlab_instances.model.errors import InfeasibleScheduleError, InputError
from schedlab_instances.model.named_instance import NamedInstance
from schedlab_instances.solutions import read_solution


def check(instance: str | Path | NamedInstance, schedule: str | Path | None = None) -> float:
    """The objective of the schedule in a file, or without one of the best known to schedlab.

    Args:
        instance: A file, or what `read` or `generate` returned.
        schedule: What `solve` wrote, or a text file with the jobs in order, a line for each machine.

    Returns:
        The objective, in the units of the instance's file.

    Raises:
        InfeasibleScheduleError: If the schedule breaks a rule, or if its file claims another objective.

    Example:
        >>> import schedlab
        >>> shop = schedlab.generate("parallel", 8)
        >>> solution = schedlab.solve(shop)
        >>> solution.save("plan.csv")
        >>> schedlab.check(shop, "plan.csv") == solution.objective
        True
    """
    named = instance if isinstance(instance, NamedInstance) else read(instance)
    claimed: float | None
    if schedule is not None:
        timed, claimed = read_solution(Path(schedule), named)
    elif best := best_known(named):
        timed, claimed = best.schedule(named), best.value
    else:
        raise InputError(f"schedlab ships no schedule for {named.name}; name the file of one")
    try:
        objective = named.units.objective(checker.check(named.instance, timed))
    except MissedDeadlinesError as error:
        raise InfeasibleScheduleError(describe_misses(error.misses, named)) from None
    if claimed is not None and not math.isclose(claimed, objective, rel_tol=1e-12, abs_tol=1e-3):
        raise InfeasibleScheduleError(f"the schedule is said to give {claimed:.15g}, but gives {objective:.15g}")
    return objective
