"""A sequence as the screens read it: in 32 bits, and with the facts of each job in columns.

A move cuts the sequence into blocks and shifts each block in time. A block's cost is convex in its shift, so every
tangent bounds it from below. Prefix sums hold the tangents at seven shifts, called levels. They are of the change in
cost, which keeps most of them small enough to be exact.

The columns go by job, not by position. A job's setups into all others are then one row of the matrix as it stands.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from schedlab_instances.model.schedule import Ints
from schedlab_solvers.shared.clock import Clock
from schedlab_solvers.shared.jit import inlined
from schedlab_solvers.shared.records import Records, item
from schedlab_solvers.shared.simd import EXACT_UP_TO, LANES, Singles, Vector, gather, load, padded

# The levels. The last of each direction is an asymptote.
UNMOVED, EARLIER, MUCH_EARLIER, EARLIEST, LATER, MUCH_LATER, LATEST = range(7)
_SHIFTS = (0, -1.2, -6, -1e20, 1.2, 6, 1e20, 0)  # in typical durations of a job
INTERCEPT = LANES // 2  # a row of tangents has the levels' slopes, and from here on their intercepts
# The first 16 columns are the tangents of the jobs before each job. These follow.
POSITION, SETUP_BEGINS, ARC_IN, ARC_OUT, COST, SLOPE_AFTER, BOUND = range(LANES, LANES + 7)
PROCESSING, DUE, WEIGHT, OPENS, EARLINESS = range(BOUND + 1, BOUND + 6)
_ROWS_PER_LOOK = 256  # between two looks at the clock
_TYPICAL_ULPS = 4  # the error of a bound, in last places of the largest sum
Tangent = tuple[Vector, Vector]  # slope and intercept, of one block or of 16


class Tables(NamedTuple):
    width: int  # of a column
    columns: Singles
    tangents: Singles  # by position, a row for the jobs before it; and last, a row with the levels' shifts
    setups: Singles  # a row for each predecessor, and then a row for each successor
    by_successor: int  # where the latter begin
    neighbours: NDArray[np.uint16]  # a column of predecessors, and one of successors
    survivors: Ints  # the positions that the last screen let through
    typical_duration: float
    longest_setup: int
    doubt: float  # about what rounding does to a bound, if that could hide a move that matters; else 0
    is_whole: bool  # or else the clock ran out during the copy of a large matrix


class Rounding(NamedTuple):
    """The most by which a screen can overrate a change."""

    cost: float
    setup: float


def new_tables(setup: Ints, jobs: Records, clock: Clock | None = None) -> Tables:
    size, width = len(jobs), padded(len(jobs))
    setups, longest, is_whole = np.zeros((2, size, width), np.float32), 0, True
    for first in range(0, size, _ROWS_PER_LOOK):
        if first and clock and not clock.remaining:
            is_whole = False
            break
        rows = slice(first, min(size, first + _ROWS_PER_LOOK))
        setups[0, rows, :size] = setup[rows]
        setups[1, :, rows] = setups[0, rows, :size].T
        longest = max(longest, int(setup[rows].max()))
    columns = np.zeros((EARLINESS + 1, width), np.float32)
    columns[POSITION] = np.nan  # fails every comparison, and so keeps the padding out
    columns[PROCESSING:, :size] = [jobs[name] for name in ("processing", "due", "weight", "opens", "earliness")]
    duration = float(jobs["processing"][:-1].mean() + setup[:_ROWS_PER_LOOK].mean() / 8)
    tangents = np.zeros((size + 3, LANES), np.float32)
    tangents[-1] = duration * np.tile(_SHIFTS, 2)
    neighbours = np.zeros(2 * width, np.uint16)
    flat = columns.ravel(), tangents.ravel(), setups.ravel()
    survivors, doubt = np.empty(size, np.int64), _doubt(jobs, duration)
    return Tables(width, *flat, size * width, neighbours, survivors, duration, longest, doubt, is_whole)


def _doubt(jobs: Records, duration: float) -> float:
    """A few very heavy or long jobs fill the 24 bits of a sum. The others' moves must then be priced in 64."""
    weights = np.maximum(jobs["weight"], jobs["earliness"]).astype(float)
    error = _TYPICAL_ULPS * weights.sum() * len(jobs) * duration / EXACT_UP_TO
    least_that_matters = weights[weights > 0].min(initial=weights.max()) * np.median(jobs["processing"]) / 2
    return float(error if error > max(1, least_that_matters) else 0)


def rounding(longest_setup: int, jobs: Records) -> Rounding:
    """For a line without earliness. Each term of a bound is a weight times a lateness or a shift."""
    horizon = float(jobs["processing"].sum()) + len(jobs) * longest_setup
    largest_cost = max(1.0, float(jobs["weight"].sum())) * (2 * horizon + float(abs(jobs["due"]).max()))
    additions = 3 * len(jobs) + 32  # three blocks' prefix sums, and the bound itself
    return Rounding(_error(largest_cost, additions), _error(4.0 * longest_setup, 16))


def _error(largest: float, additions: int) -> float:
    return 0.0 if largest <= EXACT_UP_TO else additions * largest / EXACT_UP_TO


@inlined
def column(tables: Tables, name: int, jobs: int) -> Vector:
    """Here and below, `jobs` stands for the 16 jobs from that one on."""
    return load(tables.columns, name * tables.width + jobs)


@inlined
def from_job(tables: Tables, job: int, jobs: int) -> Vector:
    return load(tables.setups, job * tables.width + jobs)


@inlined
def into_job(tables: Tables, jobs: int, job: int) -> Vector:
    return load(tables.setups, tables.by_successor + job * tables.width + jobs)


@inlined
def from_predecessors(tables: Tables, jobs: int, job: int) -> Vector:
    return gather(tables.setups, tables.by_successor + job * tables.width, tables.neighbours, jobs)


@inlined
def into_successors(tables: Tables, job: int, jobs: int) -> Vector:
    return gather(tables.setups, job * tables.width, tables.neighbours, tables.width + jobs)


@inlined
def tangent_before(tables: Tables, position: int, level: int) -> Tangent:
    return item(tables.tangents, position * LANES + level), item(tables.tangents, position * LANES + INTERCEPT + level)


@inlined
def tangents_before_jobs(tables: Tables, jobs: int, level: int) -> Tangent:
    return column(tables, level, jobs), column(tables, INTERCEPT + level, jobs)


@inlined
def tangent_between(tables: Tables, first: int, stop: int, level: int) -> Tangent:
    return without(tangent_before(tables, stop, level), tangent_before(tables, first, level))


@inlined
def without(whole: Tangent, part: Tangent) -> Tangent:
    return whole[0] - part[0], whole[1] - part[1]


@inlined
def value_at(tangent: Tangent, shift: Vector) -> Vector:
    slope, intercept = tangent
    return intercept + slope * shift
