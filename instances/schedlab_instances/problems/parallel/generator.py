"""Random shops. Each feature has a setting, and is absent by default unless every shop has it."""

from typing import Any

import numpy as np

from schedlab_instances.model.checker import schedule_of
from schedlab_instances.model.limits import MAX_JOBS, MAX_MACHINES, NEVER, check_size
from schedlab_instances.model.parameters import Parameter, Params
from schedlab_instances.model.schedule import Ints
from schedlab_instances.problems.parallel.instance import ParallelInstance
from schedlab_instances.problems.parallel.objective_text import parse_objective
from schedlab_instances.problems.random_draws import MAX_SETUP, date_options, draw, draw_dates

_DAY = 1440  # times are minutes
_LONGEST_JOB = 99  # as in Vallada and Ruiz (2011)
_OBJECTIVES = ("tardiness", "completion", "makespan", "setup", "mixed")
_MIXED = "tardiness=1,makespan=1,setup=1"

OPTIONS = (
    Parameter("machines", "integer", 3, "machines, each of which does a whole job", 1, MAX_MACHINES),
    Parameter("unrelated", "flag", True, "each machine has processing times and setups of its own"),
    Parameter("eligibility", "real", 1.0, "the chance that a machine can do a job; one always can", 0, 1),
    Parameter("families", "integer", 0, "families, with no setup within one; 0 gives setups job by job", 0, MAX_JOBS),
    MAX_SETUP,
    *date_options(tau=0.5, spread=0.5),
    Parameter("max_weight", "integer", 10, "weights are uniform from 1 to this", 1, 1000),
    Parameter("releases", "real", 0.0, "releases are uniform up to this share of a machine's load", 0, 2),
    Parameter("deadlines", "real", 0.0, "the share of jobs with a hard deadline; a plan that meets all exists", 0, 1),
    Parameter("shift", "integer", 0, f"minutes of work in each day of {_DAY}; 0 is round the clock", 0, _DAY),
    Parameter("objective", "choice", "tardiness", f"what to minimise; mixed is {_MIXED}", choices=_OBJECTIVES),
)


def generate(random: np.random.RandomState, n: int, options: Params) -> ParallelInstance:
    machines = options["machines"]
    kinds = machines if options["unrelated"] else 1
    processing = np.broadcast_to(draw(random, 1, _LONGEST_JOB, kinds, n), (machines, n))
    eligible = random.random_sample((machines, n)) < options["eligibility"]
    eligible[draw(random, 0, machines - 1, n), range(n)] = True
    processing = np.where(eligible, processing, NEVER)
    # Good plans use the faster machines and the shorter setups.
    load = (processing.min(axis=0).sum() + n * options["max_setup"] / 4) / machines
    span = load * _DAY / (options["shift"] or _DAY)
    release = draw(random, 0, options["releases"] * span, n)
    arrays = {
        "processing": processing,
        **_setups(random, n, kinds, options),
        "release": release,
        "due": release + draw_dates(random, span * (1 - options["releases"] / 2), options["tau"], options["R"], n),
        "weight": draw(random, 1, options["max_weight"], n),
        "objective": parse_objective(_MIXED if options["objective"] == "mixed" else options["objective"]),
    }
    if 0 < options["shift"] < _DAY:
        arrays["breaks"] = _nights(ParallelInstance(**arrays), options["shift"])
    if options["deadlines"]:
        ends = _ends_of_some_plan(ParallelInstance(**arrays)) + draw(random, 0, _LONGEST_JOB, n)
        arrays["deadline"] = np.where(random.random_sample(n) < options["deadlines"], ends, NEVER)
    return ParallelInstance(**arrays)


def _setups(random: np.random.RandomState, n: int, kinds: int, options: Params) -> dict[str, Any]:
    families, longest = options["families"], options["max_setup"]
    if longest == 0:
        return {}
    if families == 0:
        check_size(n, options["machines"])
        return {"setup": np.broadcast_to(draw(random, 0, longest, kinds, n, n), (options["machines"], n, n))}
    check_size(families, kinds)
    matrices = draw(random, 1, longest, kinds, families, families)
    matrices[:, range(families), range(families)] = 0
    return {"family": draw(random, 0, families - 1, n), "family_setup": matrices}


def _nights(instance: ParallelInstance, shift: int) -> list[list[tuple[int, int]]]:
    """Enough of them for any sequence."""
    days = instance.release.max() // _DAY + instance.most_work.max() // shift + 2
    return [[(day * _DAY + shift, (day + 1) * _DAY) for day in range(days)]] * instance.machines


def _ends_of_some_plan(instance: ParallelInstance) -> Ints:
    plan = schedule_of(instance, np.argsort(instance.release + instance.due, kind="stable"))
    return plan.end[np.argsort(plan.job)]
