"""Iterated local search: kick a sequence, repair it by a descent, and accept the result as annealing would.

A kick wakes only the jobs at the arcs that it breaks, so its repair examines a few dozen jobs, however long
the line is. The temperature follows the typical worsening, and so needs no unit.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from schedlab_instances.model.schedule import Ints
from schedlab_solvers.sequencing import priced
from schedlab_solvers.sequencing.descent import descend
from schedlab_solvers.sequencing.kicks import exchange_at_random, graft
from schedlab_solvers.sequencing.line import Line
from schedlab_solvers.sequencing.search import Search
from schedlab_solvers.sequencing.worklist import wake
from schedlab_solvers.shared.clock import Clock, expired
from schedlab_solvers.shared.jit import inlined, kernel
from schedlab_solvers.shared.moves import copy_into
from schedlab_solvers.shared.rng import below, uniform

_FORGETTING = 0.05  # the typical worsening is a running mean over about the last 20
_GRAFTS = 0.5  # their share of the kicks, where there are other members


class Members(NamedTuple):
    sequences: Ints  # a row each
    costs: Ints  # NO_LIMIT for one that has had no descent yet


def new_members(sequences: Sequence[Ints] | Ints) -> Members:
    return Members(np.array(sequences, np.int64), np.full(len(sequences), priced.NO_LIMIT))


@kernel
def improve(line: Line, search: Search, members: Members, kicks: int, clock: Clock) -> None:
    """Replace each member by the best sequence that `kicks` perturbations of it lead to."""
    count, n = members.sequences.shape
    for member in range(count):
        copy_into(search.current[1:], members.sequences[member])
        current = members.costs[member]
        for kick in range(-(current == priced.NO_LIMIT), kicks if n > 1 else 0):
            if kick < 0:
                _start(line, search)
            else:
                _kick(line, search, members, member)
            cost = descend(line, search, n if kick < 0 else search.reach, current, clock)
            if cost <= members.costs[member]:
                members.costs[member] = cost
                copy_into(members.sequences[member], line.job[1:-1])
            if _accepts(search, cost - current):
                current = cost
                copy_into(search.current, line.job)
            if cost == 0 or expired(clock):
                return


@kernel
def _start(line: Line, search: Search) -> None:
    copy_into(line.job, search.current)
    priced.refresh(line, 1)
    for job in line.job:
        wake(search.worklist, job)


@kernel
def _kick(line: Line, search: Search, members: Members, member: int) -> None:
    count = len(members.costs)
    if count > 1 and uniform(search.stream) < _GRAFTS:
        graft(search, members.sequences[(member + 1 + below(search.stream, count - 1)) % count])
    else:
        exchange_at_random(search)
    first_changed = 1
    while first_changed < len(line.job) - 1 and line.job[first_changed] == search.trial[first_changed]:
        first_changed += 1
    copy_into(line.job, search.trial)
    priced.refresh(line, first_changed)


@inlined
def _accepts(search: Search, change: int) -> bool:
    if change <= 0:
        return True
    search.worsening[0] += _FORGETTING * (change - search.worsening[0])
    return bool(change <= -search.temperature * search.worsening[0] * math.log(1.0 - uniform(search.stream)))
