"""The restarts of ILS-RVND, and the learning phase of ILS-RVND-Fast (section 3.3). The defaults are section 4's."""

from dataclasses import replace

import numpy as np

from schedlab_instances.model.parameters import Parameter, Params
from schedlab_instances.model.schedule import Ints
from schedlab_instances.problems.tardiness.instance import TardinessInstance
from schedlab_solvers.sequencing.line import whole_setups
from schedlab_solvers.shared.clock import Clock, start_clock
from schedlab_solvers.shared.incumbent import cost_outcome, new_incumbent, offer
from schedlab_solvers.shared.rehearsals import tiny_instance
from schedlab_solvers.shared.rng import new_stream
from schedlab_solvers.solver import FanOut, Outcome, Request, Solver
from schedlab_solvers.tardiness.ils_rvnd.descent import Sample
from schedlab_solvers.tardiness.ils_rvnd.iterated_search import iterated_search
from schedlab_solvers.tardiness.ils_rvnd.neighbourhoods import Neighbourhoods
from schedlab_solvers.tardiness.ils_rvnd.setup_filter import NO_FILTER, SWAP, learned_threshold
from schedlab_solvers.tardiness.pricing.tables import rounding
from schedlab_solvers.tardiness.pricing.timeline import Timeline, new_timeline
from schedlab_solvers.tardiness.schedules import to_schedule, weighted_tardiness

_PARAMETERS = (
    Parameter("restarts", "integer", 20, "independent restarts", 1),
    Parameter("iterations", "size", "4n", "perturbations without improvement that end a restart", 0),
    Parameter("max_block", "integer", 5, "L: blocks of 1 to this many jobs are moved", 1, 100),
    Parameter("swap", "flag", True, "use the swap neighbourhood"),
    # The paper gives no length. With this one the filter skips about as many moves as in its Table 1.
    Parameter("bridge", "size", "0.1n", "the longest block that the double bridge moves", 1),
    Parameter(
        "evaluation", "choice", "bounded", "plain walks every move, to the same result", choices=("bounded", "plain")
    ),
)
_FILTER_PARAMETERS = (
    Parameter("theta", "real", 0.75, "θ: the quantile of improving setup changes that passes the filter", 0, 1),
    Parameter("learning", "real", 0.5, "the first restart's share of the iterations", 0, 1),
)


def _solve(request: Request[TardinessInstance]) -> Outcome:
    instance, params = request.instance, request.params
    best = new_incumbent(instance.n, start_clock(request.time_limit))
    line = _whole_line(instance, best.clock)
    if line is None:  # the time is over before the search could begin
        by_due_date = np.argsort(instance.due, kind="stable")
        offer(best, by_due_date, weighted_tardiness(instance, by_due_date))
        return cost_outcome(to_schedule(instance, best.sequence), best)
    thresholds = request.learned or [NO_FILTER] * (params["max_block"] + 1)
    seen, evaluated = np.zeros((2, len(thresholds)), np.int64)
    for restart in request.restarts or range(params["restarts"]):
        learning = restart == 0 and "theta" in params
        iterations = int(params["iterations"] * params["learning"]) if learning else params["iterations"]
        neighbourhoods = _neighbourhoods(line, params, thresholds, learning)
        stream = new_stream(request.seed, restart)
        sample = iterated_search(line, neighbourhoods, stream, iterations, params["bridge"], best)
        if learning:
            thresholds = _learn(sample, params)
        else:  # the shares of skipped moves describe the filter, so the learning restart stays out of them
            seen += neighbourhoods.seen
            evaluated += neighbourhoods.evaluated
        if best.cost == 0 or not best.clock.remaining:
            break
    outcome = cost_outcome(to_schedule(instance, best.sequence), best, None, **_counters(seen, evaluated))
    return replace(outcome, learned=thresholds)


def _whole_line(instance: TardinessInstance, clock: Clock) -> Timeline | None:
    setup = whole_setups(instance.setup, instance.initial_setup, clock)
    if setup is None:
        return None
    line = new_timeline(setup, instance.processing, instance.due, instance.weight, clock=clock)
    return line if line.tables.is_whole else None


def _neighbourhoods(line: Timeline, params: Params, thresholds: list[int], learning: bool) -> Neighbourhoods:
    return Neighbourhoods(
        used=np.arange(SWAP if params["swap"] else 1, params["max_block"] + 1),
        threshold=np.array(thresholds),
        seen=np.zeros(len(thresholds), np.int64),
        evaluated=np.zeros(len(thresholds), np.int64),
        changes=np.empty(len(line.job) ** 2, np.int64),  # only the pages that a scan fills take memory
        plain=params["evaluation"] == "plain",
        learning=learning,
        rounding=rounding(line.tables.longest_setup, line.jobs),
    )


def _learn(sample: Sample, params: Params) -> list[int]:
    """max Δs for each neighbourhood."""
    kinds, changes = np.reshape(sample, (-1, 2)).T
    return [learned_threshold(changes[kinds == kind], params["theta"]) for kind in range(params["max_block"] + 1)]


def _counters(seen: Ints, evaluated: Ints) -> dict[str, float]:
    skipped = seen - evaluated
    counters = {"moves": float(seen.sum()), "moves_skipped": float(skipped.sum())}
    for kind in np.flatnonzero(seen):
        name = "swap" if kind == SWAP else f"block{kind}"
        counters |= {f"{name}_moves": float(seen[kind]), f"{name}_moves_skipped": float(skipped[kind])}
    return counters


ILS_RVND = Solver(
    "tardiness",
    "ils-rvnd",
    "Iterated local search with randomised neighbourhood descent",
    _solve,
    _PARAMETERS,
    FanOut.RESTARTS,
    tiny_instance,
)
ILS_RVND_FAST = Solver(
    "tardiness",
    "ils-rvnd-fast",
    "ILS-RVND that skips moves whose change in setups exceeds a learned threshold",
    _solve,
    _FILTER_PARAMETERS + _PARAMETERS,
    FanOut.LEARNING_RESTARTS,
    tiny_instance,
)
