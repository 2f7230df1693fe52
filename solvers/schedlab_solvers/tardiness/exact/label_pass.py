"""Dynamic programming over sets of jobs along the network, one layer for each number of jobs done.

It runs as a beam search: at most `width` labels survive each layer. The invariant is that every better schedule is
found, or is dominated, or begins with a label that was dropped for lack of room. So the best bound among the dropped
labels is a bound, and a pass that drops none is a proof.
"""

import math
from collections.abc import Generator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from schedlab_instances.model.schedule import Floats, Ints
from schedlab_solvers.shared.incumbent import Incumbent, offer
from schedlab_solvers.shared.jit import inlined, kernel
from schedlab_solvers.shared.records import Records, item
from schedlab_solvers.tardiness.exact.grid import Grid
from schedlab_solvers.tardiness.exact.labels import DOMINATED, Layer, bytes_per_label, insert, move_labels, new_layer
from schedlab_solvers.time_network.job_sets import add, expired_by_time, holds
from schedlab_solvers.time_network.network import Indices, Network
from schedlab_solvers.time_network.paths import NO_JOB

_ROOM = 2  # times the width; when that is full, only the best half stays
_LABELS_PER_PIECE = 20_000  # extended between two looks at the clock
_EFFORT_PER_ARC, _EFFORT_PER_LABEL, _EFFORT_PER_PIECE = 3, 100, 40_000  # in arcs of the relaxation
_HISTORY_BYTES = 6  # a label's parent and job, which outlive its layer


class Guidance(NamedTuple):
    """A network whose paths are solved."""

    network: Network
    ahead: Records
    multipliers: Floats
    expired: Ints  # by time, the set of jobs with no later node


class Pass(NamedTuple):
    dropped: float  # the highest bound of a label dropped for lack of room, or −inf
    labels: int


class _History(NamedTuple):
    parent: Indices
    job: NDArray[np.int16]


def guidance(network: Network, ahead: Records, multipliers: Floats) -> Guidance:
    return Guidance(network, ahead, multipliers, expired_by_time(network, len(multipliers) - 1))


def widest(n: int, memory: float) -> int:
    """The width that `memory` bytes allow: a layer's labels, their parents, and the room to thin them out."""
    return max(1, int(memory / (n * _HISTORY_BYTES + (2 * _ROOM + 1) * bytes_per_label(n))))


class LabelPass:
    def __init__(self, grid: Grid, guide: Guidance, width: int, needed: float) -> None:
        """Labels whose bound is below `needed` are pruned."""
        self._grid, self._guide, self._width, self._needed = grid, guide, width, needed
        self._n = len(grid.jobs) - 1
        self._dropped = -math.inf

    def run(self, best: Incumbent) -> Generator[int, None, Pass]:
        """Yields the effort of each small piece of work, and offers the best schedule found."""
        layer = new_layer(self._n, 1)
        layer.labels[:], layer.done[:] = 0, 0
        layer.labels["job"], layer.labels["score"] = self._n, self._guide.multipliers.sum()
        history: list[_History] = []
        while len(layer.labels) and len(history) < self._n:
            layer = yield from self._next_layer(layer)
            history.append(_History(layer.labels["parent"].copy(), layer.labels["job"].astype(np.int16)))
        if len(layer.labels):
            label = int(layer.labels["cost"].argmin())
            offer(best, _sequence(history, label), float(layer.labels["cost"][label]))
        return Pass(self._dropped, sum(len(step.job) for step in history))

    def _next_layer(self, parents: Layer) -> Generator[int, None, Layer]:
        # A layer starts no larger than its parents suggest, so that a pass which stays small costs little.
        room = _ROOM * min(self._width, _ROOM * len(parents.labels)) + self._n
        layer, count, parent, floor = self._layer_with(parents, np.arange(0), room), 0, 0, self._needed
        while parent < len(parents.labels):
            before = count
            parent, count, arcs = _extend(self._grid, self._guide, parents, parent, layer, count, floor)
            yield _EFFORT_PER_ARC * arcs + _EFFORT_PER_LABEL * (count - before) + _EFFORT_PER_PIECE
            if count + self._n > room and parent < len(parents.labels):
                kept, floor = self._survivors(layer, count, floor)
                room = _ROOM * min(self._width, max(len(kept), room // _ROOM)) + self._n
                layer, count = self._layer_with(layer, kept, room), len(kept)
        kept, _ = self._survivors(layer, count, floor)
        return Layer(layer.labels[kept], layer.done[kept], layer.table[:0].copy())

    def _layer_with(self, source: Layer, chosen: Ints, room: int) -> Layer:
        layer = new_layer(self._n, room)
        move_labels(self._grid, source, chosen, layer)
        return layer

    def _survivors(self, layer: Layer, count: int, floor: float) -> tuple[Ints, float]:
        """The labels that stay, and the least bound that a further one needs."""
        bounds = layer.labels["bound"][:count].copy()
        alive = np.flatnonzero(bounds != DOMINATED)
        if len(alive) <= self._width:
            return alive, floor
        ranked = alive[np.argpartition(-bounds[alive], self._width)]
        floor = math.nextafter(float(bounds[ranked[self._width]]), math.inf)
        self._dropped = max(self._dropped, floor)
        return np.sort(ranked[: self._width]), floor


def _sequence(history: list[_History], label: int) -> Ints:
    sequence = np.empty(len(history), np.int64)
    for position in reversed(range(len(history))):
        sequence[position], label = history[position].job[label], history[position].parent[label]
    return sequence


@kernel
def _extend(
    grid: Grid, guide: Guidance, parents: Layer, first: int, layer: Layer, count: int, floor: float
) -> tuple[int, int, int]:
    """Extend the parents from `first` on, for one piece of work or until the layer is nearly full.

    Returns the next parent, the new number of labels, and the number of arcs looked at.
    """
    nodes, heads, n, arcs = guide.network.nodes, guide.network.heads, len(grid.jobs) - 1, 0
    stop = min(len(parents.labels), first + _LABELS_PER_PIECE)
    for index in range(first, stop):
        if count + n > len(layer.labels):
            return index, count, arcs
        parent = item(parents.labels, index)
        first_arc, last_arc = item(nodes, parent.node).first_arc, item(nodes, parent.node + 1).first_arc
        arcs += last_arc - first_arc
        for arc in range(first_arc, last_arc):
            head = item(heads, arc)
            ahead = item(guide.ahead, head)
            if parent.score + ahead.best < floor:
                continue
            node = item(nodes, head)
            if holds(parents.done, index, node.job):
                continue
            end = parent.end + grid.duration[np.uint64(parent.job), np.uint64(node.job)]
            record = item(grid.jobs, node.job)
            paid = record.weight * max(0, end - record.due)
            best_way_is_barred = ahead.via != NO_JOB and holds(parents.done, index, ahead.via)
            # The way ahead counts the node's cost, but a label knows the exact one.
            bound = parent.score + (ahead.second if best_way_is_barred else ahead.best) - node.revenue - paid
            if bound < floor:
                continue
            for word in range(layer.done.shape[1]):
                layer.done[np.uint64(count), word] = parents.done[np.uint64(index), word]
            add(layer.done, count, node.job)
            if _misses_a_job(guide, layer, count, node.time):
                continue
            new = item(layer.labels, count)
            new.score, new.bound = parent.score - paid - item(guide.multipliers, node.job), bound
            new.cost, new.end, new.node, new.job, new.parent = parent.cost + paid, end, head, node.job, index
            count += insert(grid, layer, count)
    return stop, count, arcs


@inlined
def _misses_a_job(guide: Guidance, layer: Layer, label: int, time: int) -> bool:
    missed = 0
    for word in range(layer.done.shape[1]):
        missed |= guide.expired[np.uint64(time), word] & ~layer.done[np.uint64(label), word]
    return missed != 0
