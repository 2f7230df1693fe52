"""Iterated local search that looks only where the sequence has just changed.

Its main move exchanges two adjacent blocks of any length. The three new arcs are chosen one after another
from lists of cheap successors, and a partial move is dropped once it has added too much setup.
"""

import math
from typing import NamedTuple

import numpy as np

from schedlab_instances.model.schedule import Ints
from schedlab_solvers.sequencing import priced
from schedlab_solvers.sequencing.line import Line, exchange_setup_change, swap_setup_change
from schedlab_solvers.sequencing.worklist import Worklist, clear, take, wake
from schedlab_solvers.shared.clock import Clock, expired
from schedlab_solvers.shared.incumbent import Incumbent, offer
from schedlab_solvers.shared.jit import template
from schedlab_solvers.shared.moves import copy_into, exchange_blocks
from schedlab_solvers.shared.records import item
from schedlab_solvers.shared.rng import Stream, below, uniform

Move = tuple[int, int, int, int, int]  # cost, then the blocks as in `exchange_blocks`


class Search(NamedTuple):
    successors: Ints  # by job, cheapest setup first
    worklist: Worklist
    current: Ints
    stream: Stream
    margin: int  # the setup that a partial exchange may add
    single_margin: int  # the setup that moving or swapping single jobs may add
    reach: int  # how far single jobs move
    kick_length: int
    kick_gap: int
    temperature: float


@template
def improve(line: Line, search: Search, sequence: Ints, kicks: int, best: Incumbent) -> int:
    """Replace `sequence` by the best one found within `kicks` perturbations; returns its cost."""
    jobs = line.job[1:-1]
    copy_into(jobs, sequence)
    priced.refresh(line, 1)
    for job in line.job:
        wake(search.worklist, job)
    least = current = 2**62
    typical = 0.0
    for _ in range(kicks + 1):
        cost = _descend(line, search, best.clock, current)
        if cost <= least:
            least = cost
            copy_into(sequence, jobs)
            offer(best, sequence, float(cost))
        if cost > current:
            typical += 0.05 * (cost - current - typical)
        if cost <= current - search.temperature * typical * math.log(1.0 - uniform(search.stream)):
            current = cost
            copy_into(search.current, jobs)
        if least == 0 or len(jobs) < 2 or expired(best.clock):
            break
        _kick(line, search)
    return least


@template
def _kick(line: Line, search: Search) -> None:
    """Go back to the current sequence, and exchange two short blocks that lie close together."""
    n, stream = len(search.current), search.stream
    changed = n
    for position in range(n - 1, -1, -1):
        if line.job[position + 1] != search.current[position]:
            line.job[position + 1], changed = search.current[position], position + 1
    longest = min(search.kick_length, n // 2)
    one, other = 1 + below(stream, longest), 1 + below(stream, longest)
    gap = below(stream, min(search.kick_gap, n - one - other) + 1)
    span = one + gap + other
    first = min(max(1 - span // 4 + below(stream, n - span + 1 + span // 2), 1), n + 1 - span)
    _apply(line, search, (0, first, first + one, first + one + gap, first + span))
    priced.refresh(line, min(changed, first))


@template
def _descend(line: Line, search: Search, clock: Clock, known: int) -> int:
    """Descend to a local optimum, or back to the `known` cost of the sequence before the kick."""
    while True:
        job = take(search.worklist)
        if job < 0 or expired(clock):
            break
        position = line.jobs[job].position if job < len(search.current) else 0
        move = _best_exchange(line, search, position + 1)
        if not move[1] and position:
            move = _best_single(line, search, position)
        if move[1]:
            _apply(line, search, move)
            if priced.refresh(line, move[1]) == known:
                clear(search.worklist)
    return priced.cost(line)


@template
def _apply(line: Line, search: Search, move: Move) -> None:
    for cut in move[1:]:
        wake(search.worklist, line.job[cut - 1])
        wake(search.worklist, line.job[cut])
    exchange_blocks(line.job, move[1], move[2], move[3], move[4])


@template
def _best_exchange(line: Line, search: Search, cut: int) -> Move:
    """The best exchange that gives the job before `cut` a new successor; all zero cuts if none improves."""
    best = (priced.cost(line), 0, 0, 0, 0)
    tail = np.uint64(line.job[cut - 1])
    for head in search.successors[tail]:
        second = item(line.jobs, head).position
        added = line.setup[tail, np.uint64(head)] - item(line.at, cut).arc
        if added > search.margin:
            break
        if second == cut:
            continue
        freed = np.uint64(item(line.job, second - 1))
        added -= item(line.at, second).arc
        for other_head in search.successors[freed]:
            if added + line.setup[freed, np.uint64(other_head)] > search.margin:
                break
            third = item(line.jobs, other_head).position
            # The three cuts must follow each other in cyclic order, or the result is not one sequence.
            if (cut < second) + (second < third) + (third < cut) != 2:
                continue
            first, stop = min(cut, second, third), max(cut, second, third)
            middle = cut + second + third - first - stop
            # At equal cost, less setup is progress: it makes room on plateaus.
            limit = best[0] + (best[1] == 0 and exchange_setup_change(line, first, middle, stop) < 0)
            cost = priced.exchange_cost(line, first, middle, stop, limit)
            if cost < limit:
                best = (cost, first, middle, middle, stop)
    return best


@template
def _best_single(line: Line, search: Search, position: int) -> Move:
    """The best insertion or swap of the job at `position`."""
    best = (priced.cost(line), 0, 0, 0, 0)
    for other in range(max(1, position - search.reach), min(len(line.job) - 1, position + search.reach + 1)):
        if other == position:
            continue
        left, right = min(other, position), max(other, position)
        middle = position if other < position else position + 1
        if exchange_setup_change(line, left, middle, right + 1) <= search.single_margin:
            cost = priced.exchange_cost(line, left, middle, right + 1, best[0])
            if cost < best[0]:
                best = (cost, left, middle, middle, right + 1)
        if right - left > 1 and swap_setup_change(line, left, right) <= search.single_margin:
            cost = priced.swap_cost(line, left, right, best[0])
            if cost < best[0]:
                best = (cost, left, left + 1, right, right + 1)
    return best
