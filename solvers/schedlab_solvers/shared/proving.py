"""A heuristic and a proof taking turns on a one-machine problem whose cost is minimised.

The heuristic is any solver. It runs afresh in each of its turns, which grow, so that the proof has a good schedule
early and a better one later. The proof goes on where it stopped.
"""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import Any, Protocol

import numpy as np

from schedlab_instances.model.instance import Instance
from schedlab_instances.model.parameters import Parameter
from schedlab_instances.model.schedule import Ints, Schedule
from schedlab_solvers.shared.clock import Clock, start_clock
from schedlab_solvers.shared.incumbent import Incumbent, new_incumbent, offer
from schedlab_solvers.solver import AN_INSTANT, Outcome, Request

PROOF = Parameter("proof", "real", 0.2, "the share of the time that a proof may take, if that may do", 0, 1, earlier=0)
_EFFORT_PER_SECOND = 4e8  # effort is counted in arcs looked at, so that a run without a time limit is reproducible
_SECONDS_WITHOUT_LIMIT = 1.0  # what the share is taken of when there is no limit, unless it is 1
_FIRST_SECONDS_PER_SQUARED_JOB, _FIRST_SHARE = 5e-5, 0.05
_PROOF_PER_HEURISTIC, _GROWTH = 8, 3  # the lengths of the later turns
_POOR_COST = 10**6  # above that of any sequence of a rehearsal, so that no bound ends it before its label pass
_SEED_STRIDE = 1_000_003  # keeps the seeds of later turns away from those of a study's other runs


class Proof(Protocol):
    @property
    def bound(self) -> float | None:
        """No schedule costs less."""

    @property
    def counters(self) -> Mapping[str, float]: ...

    def least_effort(self) -> float:
        """Roughly what it takes before the steps are of any use; inf if they never are."""

    def steps(self) -> Iterator[int]:
        """Yields the effort of each small piece of work, and may improve the incumbent, which must be set."""


def first_turn(n: int, time_limit: float) -> float:
    """The seconds in which a heuristic nearly always comes within a percent of the optimum, if the limit allows."""
    return min(_FIRST_SHARE * time_limit, _FIRST_SECONDS_PER_SQUARED_JOB * n**2)


def search_and_prove(
    request: Request[Any], heuristic: Callable[[Request[Any]], Outcome], new_proof: Callable[[Any, Incumbent], Proof]
) -> Outcome:
    """The proof gets at most the share `params["proof"]` of the time, and none if that could not suffice."""
    share, limit = request.params["proof"], request.time_limit
    if not share or request.stream != 0:  # further workers' proofs would repeat the first one's
        return heuristic(request)
    best = new_incumbent(request.instance.n, start_clock(limit))
    turns = _Turns(request, heuristic, new_proof(request.instance, best), best)
    seconds = share * (limit if limit is not None else math.inf if share == 1 else _SECONDS_WITHOUT_LIMIT)
    least_effort = turns.proof.least_effort()
    if least_effort >= _EFFORT_PER_SECOND * seconds and (share < 1 or least_effort == math.inf):
        turns.search(None if limit is None else math.inf)
    elif limit is None:
        turns.search(None)
        turns.prove(best.clock, _EFFORT_PER_SECOND * seconds)
    else:
        turn = first_turn(request.instance.n, limit)
        turns.search(turn)
        while best.clock.remaining and not turns.is_closed:
            began = best.clock.seconds
            has_more = turns.prove(best.clock.within(min(seconds, _PROOF_PER_HEURISTIC * _GROWTH * turn)), math.inf)
            seconds -= best.clock.seconds - began
            turn = _GROWTH * turn if has_more and seconds > 0 else math.inf
            if best.clock.remaining and not turns.is_closed:
                turns.search(turn)
    return turns.outcome()


def rehearse(instance: Instance, new_proof: Callable[[Any, Incumbent], Proof]) -> None:
    """A proof on a tiny instance, without the heuristic."""
    best, sequence = new_incumbent(instance.n, start_clock(None)), np.arange(instance.n)
    offer(best, sequence, float(_POOR_COST))
    proof = new_proof(instance, best)
    for _ in proof.steps():
        if best.cost <= (proof.bound or 0):
            return


class _Turns:
    def __init__(
        self, request: Request[Any], heuristic: Callable[[Request[Any]], Outcome], proof: Proof, best: Incumbent
    ) -> None:
        self._request, self._heuristic, self._best = request, heuristic, best
        self.proof, self._steps = proof, proof.steps()
        self._searches: list[Outcome] = []
        self._points: list[tuple[float, float]] = []

    @property
    def is_closed(self) -> bool:
        return self._best.cost <= (self.proof.bound or 0)

    def search(self, seconds: float | None) -> None:
        """With None, the heuristic stops by its own rule."""
        clock, seed = self._best.clock, self._request.seed + _SEED_STRIDE * len(self._searches)
        began, limit = clock.seconds, None if seconds is None else max(AN_INSTANT, min(seconds, clock.remaining))
        outcome = self._heuristic(replace(self._request, seed=seed, time_limit=limit))
        assert outcome.schedule is not None
        self._searches.append(outcome)
        self._points += [(began + time, cost) for time, cost in outcome.trace]
        offer(self._best, np.array(outcome.schedule.job, np.int64), float(outcome.objective))

    def prove(self, turn: Clock, effort_limit: float) -> bool:
        """Returns whether the proof has steps left."""
        while turn.remaining and effort_limit > 0 and not self.is_closed:
            effort = next(self._steps, None)
            if effort is None:
                return False
            effort_limit -= effort
        return True

    def outcome(self) -> Outcome:
        best, searched = self._best, min(self._searches, key=lambda outcome: outcome.objective)
        schedule = (
            _timed(self._request.instance, best.sequence) if best.cost < searched.objective else searched.schedule
        )
        trace: list[tuple[float, float]] = []
        for time, cost in sorted(self._points + best.trace.points()):
            if not trace or cost < trace[-1][1]:
                trace.append((time, cost))
        counters = {
            name: sum(outcome.counters.get(name, 0) for outcome in self._searches) for name in searched.counters
        }
        bound = best.cost if self.is_closed else self.proof.bound
        return Outcome(schedule, best.cost, bound, self.is_closed, trace, counters | dict(self.proof.counters))


def _timed(instance: Instance, sequence: Ints) -> Schedule:
    ends = np.array([end for _, end in instance.best_timing(0, sequence.tolist())])
    return Schedule.on_one_machine(sequence.copy(), ends, instance.arrays()["processing"])
