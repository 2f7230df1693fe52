"""One sequence on all machines, with the sums that reject most moves in O(m).

A late order's tardiness is at least its lateness on the machine that finishes it last. So a shifted block
costs at least its present cost plus, for each machine, the shift there times the late orders that it holds up.
"""

from typing import NamedTuple

import numpy as np

from schedlab_instances.model.schedule import Ints
from schedlab_solvers.sequencing import priced
from schedlab_solvers.sequencing.line import in_file_order, setup_between
from schedlab_solvers.shared.jit import implement, inlined, kernel
from schedlab_solvers.shared.records import Records, item, records

Block = tuple[int, int]  # first, stop
_BLOCKS = 4  # that a move shifts, at most; each has a slot in `shift`
_NEVER = 2**60  # the dummy's due date


class Timeline(NamedTuple):
    job: Ints
    setup: Ints  # summed over the machines, to rank successors
    jobs: Records  # due, position
    at: Records  # by position: arc, due, cost_before
    # The rest is flat, with the machine as the last axis.
    duration: Ints  # by predecessor and successor; without setups, by successor alone
    end: Ints  # by position
    held_before: Ints  # by position: the earlier late orders that each machine finishes last
    shift: Ints  # by block of the move in hand
    machines: int
    stride: int  # of `duration`'s predecessor


def new_timeline(processing: Ints, setups: Ints | None, due: Ints, free: Ints) -> Timeline:
    """`free` is the time at which each machine can begin."""
    machines, n = processing.shape
    duration = np.zeros((1 if setups is None else n + 1, n + 1, machines), np.int64)
    duration[:, :n] = processing.T
    setup = np.zeros((n + 1, n + 1), np.int64)
    if setups is not None:
        duration[:n, :n] += setups.transpose(1, 2, 0)
        setups.sum(axis=0, out=setup[:n, :n])
    jobs = records(n + 1, due=np.append(due, _NEVER), position=0)
    at = records(n + 3, arc=0, due=0, cost_before=0)
    end, held_before = np.zeros((2, (n + 3) * machines), np.int64)
    end[:machines] = free
    shift = np.zeros(_BLOCKS * machines, np.int64)
    stride = 0 if setups is None else n + 1
    return Timeline(in_file_order(n), setup, jobs, at, duration.ravel(), end, held_before, shift, machines, stride)


@inlined
def _row(line: Timeline, source: int, target: int) -> int:
    """Where `duration` holds the order at position `target` after the one at `source`."""
    return int((item(line.job, source) * line.stride + item(line.job, target)) * line.machines)


@kernel
def refresh(line: Timeline, first: int) -> int:
    machines = line.machines
    for position in range(first, len(line.job)):
        job, here, row = (item(line.jobs, item(line.job, position)), item(line.at, position), position * machines)
        job.position, here.due, here.arc = position, job.due, setup_between(line, position - 1, position)
        arc, completion, bottleneck = _row(line, position - 1, position), -1, 0
        for machine in range(machines):
            end = item(line.end, row - machines + machine) + item(line.duration, arc + machine)
            line.end[np.uint64(row + machine)] = end
            line.held_before[np.uint64(row + machines + machine)] = item(line.held_before, row + machine)
            completion, bottleneck = (end, machine) if end > completion else (completion, bottleneck)
        line.held_before[row + machines + bottleneck] += completion > job.due
        item(line.at, position + 1).cost_before = here.cost_before + max(0, completion - job.due)
    return total_cost(line)


@inlined
def total_cost(line: Timeline) -> int:
    return int(item(line.at, len(line.job)).cost_before)


@inlined
def _attach(line: Timeline, slot: int, previous: int, block: Block) -> int:
    """Work out the shifts of a block that follows position `previous`, itself in the slot before; returns its bound."""
    machines, (first, stop) = line.machines, block
    arc, bound = (_row(line, previous, first), item(line.at, stop).cost_before - item(line.at, first).cost_before)
    for machine in range(machines):
        shift = item(line.end, previous * machines + machine) + item(line.duration, arc + machine)
        shift -= item(line.end, first * machines + machine)
        shift += item(line.shift, (slot - 1) * machines + machine) if slot else 0
        line.shift[np.uint64(slot * machines + machine)] = shift
        held = item(line.held_before, stop * machines + machine) - item(line.held_before, first * machines + machine)
        bound += shift * held
    return int(max(bound, 0))


@inlined
def _walk(line: Timeline, slot: int, block: Block, limit: int) -> int:
    machines, cost = line.machines, 0
    for position in range(block[0], block[1]):
        completion = due = item(line.at, position).due
        for machine in range(machines):
            completion = max(
                completion, item(line.end, position * machines + machine) + item(line.shift, slot * machines + machine)
            )
        cost += completion - due
        if cost >= limit:
            break
    return cost


@inlined
def exchange_cost(line: Timeline, first: int, middle: int, stop: int, limit: int) -> int:
    earlier, later, rest = (middle, stop), (first, middle), (stop, len(line.job))
    cost = item(line.at, first).cost_before
    earlier_bound, later_bound = _attach(line, 0, first - 1, earlier), _attach(line, 1, stop - 1, later)
    rest_bound = _rest_bound(line, 2, middle - 1, rest)
    if cost + earlier_bound + later_bound + rest_bound >= limit:
        return limit
    cost += _walk(line, 1, later, limit - cost - earlier_bound - rest_bound)
    if cost + earlier_bound + rest_bound >= limit:
        return limit
    cost += _walk(line, 0, earlier, limit - cost - rest_bound)
    return _with_rest(line, 2, rest, cost, rest_bound, limit)


@inlined
def swap_cost(line: Timeline, left: int, right: int, limit: int) -> int:
    earlier, between, later, rest = (
        (right, right + 1),
        (left + 1, right),
        (left, left + 1),
        (right + 1, len(line.job)),
    )
    _attach(line, 0, left - 1, earlier)
    between_bound = _attach(line, 1, right, between)
    _attach(line, 2, right - 1, later)
    rest_bound = _rest_bound(line, 3, left, rest)
    cost = item(line.at, left).cost_before + _walk(line, 0, earlier, limit) + _walk(line, 2, later, limit)
    if cost + between_bound + rest_bound >= limit:
        return limit
    cost += _walk(line, 1, between, limit - cost - rest_bound)
    return _with_rest(line, 3, rest, cost, rest_bound, limit)


@inlined
def _rest_bound(line: Timeline, slot: int, previous: int, rest: Block) -> int:
    """Without setups, the orders behind a move do not shift, and this is their exact cost."""
    if line.stride:
        return _attach(line, slot, previous, rest)
    return int(total_cost(line) - item(line.at, rest[0]).cost_before)


@inlined
def _with_rest(line: Timeline, slot: int, rest: Block, cost: int, rest_bound: int, limit: int) -> int:
    if cost + rest_bound >= limit or not line.stride:
        return cost + rest_bound
    return cost + _walk(line, slot, rest, limit - cost)


implement(
    Timeline,
    {
        priced.refresh: refresh,
        priced.cost: total_cost,
        priced.exchange_cost: exchange_cost,
        priced.swap_cost: swap_cost,
    },
)
