"""Splitting one run into parts for several workers, and joining their outcomes."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

from schedlab_solvers.solver import FanOut, Outcome, Request, Solver


def stages(solver: Solver[Any], request: Request[Any], workers: int) -> list[list[range]]:
    """The `restarts` of each part, stage by stage; empty if the run does not split.

    Parts of a stage run side by side. They get the `learned` of the stage before and the time it left.
    """
    if workers < 2 or solver.fan_out in (FanOut.NONE, FanOut.THREADS):
        return []
    if solver.fan_out is FanOut.STREAMS:
        return [] if request.time_limit is None else [_share(range(workers), workers)]
    restarts = range(request.params["restarts"])
    if solver.fan_out is FanOut.RESTARTS:
        return [_share(restarts, workers)] if len(restarts) > 1 else []
    return [[restarts[:1]], _share(restarts[1:], workers)] if len(restarts) > 2 else []


def with_threads(solver: Solver[Any], request: Request[Any], workers: int) -> Request[Any]:
    """The request for a run that stays in this process. Threads make a search unrepeatable, as a time limit does."""
    if solver.fan_out is FanOut.THREADS and request.time_limit is not None:
        return replace(request, threads=workers)
    return request


def join(parts: Sequence[tuple[float, Outcome]], maximise: bool) -> Outcome:
    """The outcome that one worker would have reached, from (start in seconds, outcome) in restart order."""
    sign = -1 if maximise else 1
    best = parts[0][1]
    trace: list[tuple[float, float]] = []
    counters: Counter[str] = Counter()
    bounds = []
    for start, part in parts:
        if sign * part.objective < sign * best.objective or part.optimal:
            best = part
        for seconds, value in part.trace:
            if not trace or sign * value < sign * trace[-1][1]:
                trace.append((max(start + seconds, trace[-1][0] if trace else 0.0), value))
        counters.update(part.counters)
        if part.bound is not None:
            bounds.append(part.bound)
        if part.optimal:
            break  # one worker would not have begun the later restarts
    bound = max(bounds, key=lambda value: sign * value, default=None)
    return replace(best, bound=bound, trace=trace, counters=dict(counters), learned=None)


def _share(restarts: range, workers: int) -> list[range]:
    count = min(workers, len(restarts))
    cuts = [len(restarts) * part // count for part in range(count + 1)]
    return [restarts[first:last] for first, last in pairwise(cuts)]
