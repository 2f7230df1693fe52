"""The dynamic program: for each set of jobs and each last job, the cost curve of the best way to do them.

The curve of (set, j) is the lower envelope of the curves of (set without j, i), each delayed by the setup from i
and the processing of j, plus j's own cost, and then kept from rising, as the machine may wait.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from schedlab_instances.model.schedule import Ints
from schedlab_solvers.due_windows.exact.curves import (
    IMPOSSIBLE,
    NEVER,
    append,
    begin,
    close,
    cost_at,
    lower_envelope,
    piece_at,
)
from schedlab_solvers.shared.jit import inlined, kernel
from schedlab_solvers.shared.records import Records, item

OUT_OF_ROOM = -1
_PIECES_PER_PIECE = 8  # a job's window cuts a piece in three, and each part may end in a flat one


class Table(NamedTuple):
    jobs: Records  # opens, closes, earliness, tardiness; shortest, its least duration after another job
    duration: Ints  # [predecessor, successor]: setup plus processing; predecessor n is the start
    pieces: Records  # of all curves; the first curve is that of the empty set, which is 0 at all times
    curve: NDArray[np.int32]  # [set, last job]: where its curve begins in `pieces`
    last_jobs: NDArray[np.int32]  # by set, the bit set of last jobs that have a curve
    envelope: Records  # work space
    spare: Records


@kernel
def fill(table: Table, first_set: int, stop_set: int, used: int, limit: int) -> tuple[int, int]:
    """Add the curves of these sets, for schedules that cost less than `limit`.

    Returns the number of pieces now used, or OUT_OF_ROOM, and the number of pieces looked at.
    """
    n, looked_at = len(table.jobs), 0
    for done in range(first_set, stop_set):
        for job in range(n):
            before = done & ~(1 << job)
            if before == done or not table.last_jobs[before]:
                continue
            envelope, spare = table.envelope, table.spare
            length = close(envelope, begin(envelope))
            for previous in range(n + 1):
                if not table.last_jobs[before] >> previous & 1:
                    continue
                curve = table.pieces[table.curve[before, previous] :]
                if 2 * (length + piece_at(curve, NEVER - 1) + 2) > len(spare):
                    return OUT_OF_ROOM, looked_at
                length = lower_envelope(envelope, curve, table.duration[previous, job], spare)
                envelope, spare = spare, envelope
                looked_at += length
            if used + _PIECES_PER_PIECE * length > len(table.pieces):
                return OUT_OF_ROOM, looked_at
            length = _with_own_cost(table, envelope, done, job, limit, table.pieces[used:])
            if length:
                table.curve[done, job] = used
                table.last_jobs[done] |= 1 << job
                used += length
    return used, looked_at


@kernel
def _with_own_cost(table: Table, envelope: Records, done: int, job: int, limit: int, curve: Records) -> int:
    """Write the curve of (done, job), and return its length; 0 if no part of it can stay below `limit`."""
    record, length, least = item(table.jobs, job), begin(curve), IMPOSSIBLE
    time, index = 0, 0
    while time < NEVER:
        piece, stop = item(envelope, index), item(envelope, index + 1).time
        slope = piece.slope
        if time < record.opens:
            stop, slope = min(stop, record.opens), slope - record.earliness
        elif time < record.closes:
            stop = min(stop, record.closes)
        else:
            slope += record.tardiness
        if piece.cost != IMPOSSIBLE:
            cost = cost_at(piece, time) + _own_cost(table, job, time)
            best_time = stop - 1 if slope < 0 else time
            best_cost = cost + slope * (best_time - time)
            if best_cost < least and best_cost + _least_to_come(table, done, time) < limit:
                wait = 0 if cost < least else (cost - least) // -slope + 1
                if time + wait < best_time:
                    length = append(curve, length, time + wait, cost + slope * wait, slope)
                length, least = append(curve, length, best_time, best_cost, 0), best_cost
        index += stop == item(envelope, index + 1).time
        time = stop
    return close(curve, length) if least != IMPOSSIBLE else 0


@inlined
def _own_cost(table: Table, job: int, end: int) -> int:
    record = item(table.jobs, job)
    cost: int = record.earliness * max(0, record.opens - end) + record.tardiness * max(0, end - record.closes)
    return cost


@inlined
def _least_to_come(table: Table, done: int, time: int) -> int:
    """The tardiness of the other jobs if each came next."""
    cost = 0
    for job in range(len(table.jobs)):
        record = item(table.jobs, job)
        cost += (~done >> job & 1) * record.tardiness * max(0, time + record.shortest - record.closes)
    return cost


@kernel
def trace_back(table: Table, sequence: Ints) -> int:
    """Write the best sequence of a full table, and return its cost; IMPOSSIBLE if none is below the limit."""
    n = len(sequence)
    done, job, end, least = (1 << n) - 1, n, NEVER - 1, IMPOSSIBLE
    for position in range(n - 1, -1, -1):
        chosen, chosen_end, lowest = n, 0, IMPOSSIBLE
        for previous in range(n):
            time = end - (table.duration[previous, job] if job < n else 0)
            if time < 0 or not table.last_jobs[done] >> previous & 1:
                continue
            curve = table.pieces[table.curve[done, previous] :]
            piece = curve[piece_at(curve, time)]
            if cost_at(piece, time) < lowest:
                # On a flat piece the job ends where the piece begins, and the machine waits.
                chosen, chosen_end, lowest = previous, time if piece.slope else piece.time, cost_at(piece, time)
        if chosen == n:
            return IMPOSSIBLE
        least = lowest if job == n else least
        sequence[position] = job = chosen
        done, end = done & ~(1 << job), chosen_end
    return least
