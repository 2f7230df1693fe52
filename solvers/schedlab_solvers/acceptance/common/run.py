"""The frame of every run: pack the instance, search, and report in the instance's own times and money."""

import math
from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from schedlab_instances.model.parameters import Params
from schedlab_instances.model.schedule import Ints, Schedule
from schedlab_instances.problems.acceptance.instance import AcceptanceInstance
from schedlab_solvers.acceptance.common.decoding import decode
from schedlab_solvers.acceptance.common.orders import Orders, best_revenues
from schedlab_solvers.acceptance.common.packing import Packed, pack
from schedlab_solvers.shared.clock import Clock, start_clock
from schedlab_solvers.shared.incumbent import Incumbent, new_incumbent, offer
from schedlab_solvers.solver import Outcome, Request

_SLACK = 1.001  # on the tolerance, as a schedule's revenue is summed again here


class Run(NamedTuple):
    request: Request[AcceptanceInstance]
    orders: Orders
    best: Incumbent  # its costs are negated revenues; its sequence ends at its first n, or with its array
    tolerance: float  # a search may overlook schedules that are better by no more than this

    @property
    def params(self) -> Params:
        return self.request.params


class Findings(NamedTuple):
    bound: float | None  # no schedule earns more than both this and the best one plus the tolerance
    counters: Mapping[str, float]


def run_search(request: Request[AcceptanceInstance], search: Callable[[Run], Findings], bounds: bool = True) -> Outcome:
    """`bounds` tells whether this search reports a bound."""
    instance, clock = request.instance, start_clock(request.time_limit)
    packed = pack(instance, clock)
    if packed is None:
        return _in_deadline_order(instance, clock, bounds)
    best = new_best(instance.n, clock)
    return outcome_of(instance, packed, best, search(Run(request, packed.orders, best, packed.tolerance)))


def outcome_of(instance: AcceptanceInstance, packed: Packed, best: Incumbent, findings: Findings) -> Outcome:
    decoded = decode(packed.orders, best.sequence)
    ends = decoded.ends + packed.shift[decoded.accepted]
    revenue, bound, optimal = _revenue(instance, decoded.accepted, ends), None, False
    if findings.bound is not None:
        bound = _valid_bound(packed, findings.bound, decoded.revenue)
        optimal = bound <= decoded.revenue + _SLACK * packed.promised
        bound = revenue if optimal else max(revenue, math.ldexp(bound, -packed.doublings))
    trace = [(seconds, math.ldexp(0.0 - cost, -packed.doublings)) for seconds, cost in best.trace.points()]
    schedule = Schedule.on_one_machine(decoded.accepted, ends, instance.processing)
    return Outcome(schedule, revenue, bound, optimal, trace, findings.counters)


def new_best(n: int, clock: Clock) -> Incumbent:
    """The empty schedule."""
    best = new_incumbent(n + 1, clock)
    offer(best, np.full(1, n), 0.0)
    return best


def _valid_bound(packed: Packed, searched: float, revenue: float) -> float:
    each_at_its_best = float(best_revenues(packed.orders).sum())
    return min(max(searched, revenue + packed.tolerance), each_at_its_best)


def _in_deadline_order(instance: AcceptanceInstance, clock: Clock, bounds: bool) -> Outcome:
    """The answer when the time does not even suffice to pack the instance."""
    timed = instance.best_timing(0, np.argsort(instance.deadline, kind="stable").tolist())
    accepted, ends = np.array(timed, np.int64).reshape(-1, 2).T
    revenue = _revenue(instance, accepted, ends)
    bound = max(revenue, float(instance.revenue.sum())) if bounds else None
    schedule = Schedule.on_one_machine(accepted, ends, instance.processing)
    return Outcome(schedule, revenue, bound, trace=[(clock.seconds, revenue)])


def _revenue(instance: AcceptanceInstance, accepted: Ints, ends: Ints) -> float:
    late_by = np.maximum(0, ends - instance.due[accepted])
    earned = np.maximum(0, instance.revenue[accepted] - instance.weight[accepted] * late_by)
    return float(earned.cumsum()[-1]) if len(earned) else 0.0  # in sequence, as the searches add
