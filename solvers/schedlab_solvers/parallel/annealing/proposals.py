"""Random moves, drawn where they have a chance.

Every move exchanges two blocks of adjacent jobs, of which the second may be empty. The first is a job, a few jobs,
a run of one family, or the rest of a lane. The second lies at about the same time, on a machine that suits the
job, and often at the place nearby where the setups fit best.
"""

from typing import NamedTuple

from schedlab_instances.model.limits import NEVER
from schedlab_instances.model.schedule import Ints
from schedlab_solvers.parallel.annealing.lanes import Lanes, step
from schedlab_solvers.parallel.annealing.pricing import Splice
from schedlab_solvers.parallel.choices import Choices, draw_machine
from schedlab_solvers.parallel.shop import Shop, processing, setup
from schedlab_solvers.shared.jit import inlined
from schedlab_solvers.shared.rng import Stream, below, uniform

# Shares of the moves, from trials on generated shops and on a part of Pessoa's instances.
_SAME_MACHINE = 0.25
_SWAP = 0.5
_SINGLE_JOB = 0.6
_FAMILY_RUN = 0.25
_REST_OF_LANE = 0.03  # the other moves take two to four jobs
_SEEK_SETUP = 0.5


class Block(NamedTuple):
    machine: int
    first: int
    stop: int


@inlined
def draw_blocks(shop: Shop, lanes: Lanes, choices: Choices, stream: Stream) -> tuple[Block, Block]:
    job = below(stream, shop.n)
    machine, position = lanes.places[job].machine, lanes.places[job].position
    kind = uniform(stream)
    one = _block_at(shop, lanes, machine, position, kind, stream)
    target = machine if uniform(stream) < _SAME_MACHINE else draw_machine(choices, job, stream)
    length = lanes.totals[target].count
    at = (
        one.first
        if target == machine
        else _position_at(shop, lanes, target, step(shop, lanes, machine, one.first - 1).end)
    )
    if kind > 1 - _REST_OF_LANE and target != machine:
        return one, Block(target, min(at + below(stream, 2), length + 1), length + 1)

    reach = _reach(stream, length)
    low, high = max(1, at - reach), min(length + 1, at + reach + (one.stop - one.first) * (target == machine))
    at = low + below(stream, high - low + 1)
    if uniform(stream) < _SWAP and at <= length:
        return one, _block_at(shop, lanes, target, at, kind if uniform(stream) < 0.5 else uniform(stream), stream)
    if shop.families > 1 and uniform(stream) < _SEEK_SETUP:
        at = _cheapest_place(shop, lanes, one, target, at, low if uniform(stream) < 0.5 else high)
    return one, Block(target, at, at)


@inlined
def splices(shop: Shop, lanes: Lanes, one: Block, other: Block, middle: Ints) -> tuple[Splice, Splice]:
    """The exchange of two blocks, with `middle` filled for it. If it cannot be made, the machines are -1."""
    none = Splice(-1, 0, 0, 0, 0)
    if one.machine != other.machine:
        count = _copy(shop, lanes, other, middle, 0)
        filled = _copy(shop, lanes, one, middle, count)
        for index in range(filled):
            if processing(shop, one.machine if index < count else other.machine, middle[index]) == NEVER:
                return none, none
        # The lane that loses the drawn block goes first: its gain is what the other's bound must be set against.
        return (
            Splice(one.machine, one.first, one.stop, 0, count),
            Splice(other.machine, other.first, other.stop, count, filled - count),
        )
    early, late = (one, other) if one.first < other.first else (other, one)
    if early.stop > late.first or late.stop - early.first == one.stop - one.first:
        return none, none
    filled = _copy(shop, lanes, late, middle, 0)
    filled = _copy(shop, lanes, Block(one.machine, early.stop, late.first), middle, filled)
    filled = _copy(shop, lanes, early, middle, filled)
    splice = Splice(one.machine, early.first, late.stop, 0, filled)
    return splice, splice


@inlined
def _copy(shop: Shop, lanes: Lanes, block: Block, middle: Ints, filled: int) -> int:
    for position in range(block.first, block.stop):
        middle[filled] = step(shop, lanes, block.machine, position).job
        filled += 1
    return filled


@inlined
def _block_at(shop: Shop, lanes: Lanes, machine: int, position: int, kind: float, stream: Stream) -> Block:
    end_of_lane = lanes.totals[machine].count + 1
    if kind < _SINGLE_JOB:
        return Block(machine, position, position + 1)
    if kind > 1 - _REST_OF_LANE:
        return Block(machine, position, end_of_lane)
    if kind > _SINGLE_JOB + _FAMILY_RUN or not 1 < shop.families < shop.n:
        return Block(machine, position, min(position + 2 + below(stream, 3), end_of_lane))
    # The whole run of the job's family, or its part before or after the job.
    family, sides = shop.jobs[step(shop, lanes, machine, position).job].family, below(stream, 4)
    first, stop = position, position + 1
    while sides != 0 and first > 1 and shop.jobs[step(shop, lanes, machine, first - 1).job].family == family:
        first -= 1
    while sides != 1 and stop < end_of_lane and shop.jobs[step(shop, lanes, machine, stop).job].family == family:
        stop += 1
    return Block(machine, first, stop)


@inlined
def _reach(stream: Stream, length: int) -> int:
    """How many positions to stray: 1, 3, 9 and so on, each half as often as the one before."""
    reach = 1
    while reach < length and uniform(stream) < 0.5:
        reach *= 3
    return reach


@inlined
def _position_at(shop: Shop, lanes: Lanes, machine: int, time: int) -> int:
    """The first position whose job ends after `time`, or the one past the lane's end."""
    low, count = 1, lanes.totals[machine].count
    while count > 0:
        half = count >> 1
        is_earlier = step(shop, lanes, machine, low + half).end <= time
        low, count = (low + half + 1, count - half - 1) if is_earlier else (low, half)
    return low


@inlined
def _cheapest_place(shop: Shop, lanes: Lanes, block: Block, machine: int, start: int, last: int) -> int:
    """The position from `start` to `last`, in either direction, before which the block adds the least setup."""
    head = step(shop, lanes, block.machine, block.first).job
    tail = step(shop, lanes, block.machine, block.stop - 1).job
    direction = 1 if last >= start else -1
    cheapest, least = start, NEVER
    for position in range(start, last + direction, direction):
        if machine != block.machine or not block.first <= position <= block.stop:
            before, after = step(shop, lanes, machine, position - 1).job, step(shop, lanes, machine, position).job
            added = setup(shop, machine, before, head) + setup(shop, machine, tail, after)
            added -= setup(shop, machine, before, after)
            if added < least:
                cheapest, least = position, added
    return cheapest
