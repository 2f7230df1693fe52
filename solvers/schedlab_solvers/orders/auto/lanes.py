"""A sequence per machine, improved one window of one machine at a time.

While the other machines stand still, one machine has a plain tardiness problem: an order costs nothing more
until the later of its due date and its end on the others. So its windows go to the search for tardiness.

Alone, that would stall, since a machine that is ahead of the others gains nothing from shorter setups, although
all would gain if all had them. So each machine also pays its share of the price of time: every late order behind
the window counts 1/m on its end. The machines take turns on the same positions, so that none runs far ahead.
"""

from collections.abc import Iterator
from functools import partial
from itertools import count, product
from threading import Lock

import numpy as np

from schedlab_instances.model.schedule import Ints
from schedlab_instances.problems.orders.instance import OrdersInstance
from schedlab_solvers.orders.schedules import lane_ends
from schedlab_solvers.sequencing.line import window_setups
from schedlab_solvers.sequencing.problem import Window
from schedlab_solvers.sequencing.windows import spans
from schedlab_solvers.shared.incumbent import Incumbent, offer
from schedlab_solvers.shared.rng import Stream, new_stream, next_bits
from schedlab_solvers.shared.threads import in_threads
from schedlab_solvers.solver import Request
from schedlab_solvers.tardiness.auto.local_search import improve_timeline
from schedlab_solvers.tardiness.pricing.timeline import new_timeline

_LEAD = 1  # a machine aims to end an order this many mean processing times before the others, so that they can follow


class LaneSearch:
    def __init__(self, request: Request[OrdersInstance], start: Ints, stream: Stream, best: Incumbent) -> None:
        self._request, self._instance, self._stream, self._best = request, request.instance, stream, best
        self._lanes = np.tile(start, (self._instance.machines, 1))
        self._end = np.zeros_like(self._lanes)  # by machine and order
        np.put_along_axis(self._end, self._lanes, lane_ends(self._instance, self._lanes), axis=1)
        self._lock = Lock()
        self._mean_processing = float(self._instance.processing.mean())

    def passes(self) -> Iterator[None]:
        """Yields after each pass over all machines, without end. The first only descends."""
        for number in count():
            windows = spans(self._instance.n, self._request.params, number, self._stream)
            tasks = (
                partial(self._improve, machine, span, len(span) if number else 0, new_stream(next_bits(self._stream)))
                for span, machine in product(windows, range(len(self._lanes)))
                if self._best.clock.remaining
            )
            list(in_threads(tasks, self._request.threads))
            yield

    def _improve(self, machine: int, span: range, kicks: int, stream: Stream) -> None:
        with self._lock:
            window = self._window(machine, span.start, span.stop)
        found = window.search(self._request.params, stream, kicks, self._best.clock)
        with self._lock:
            orders = self._lanes[machine, span.start : span.stop]
            orders[:] = orders[found.best]
            self._retime(machine)
            tardiness = np.maximum(self._end.max(axis=0) - self._instance.due, 0).sum()
            offer(self._best, self._lanes.ravel(), float(tardiness))

    def _window(self, machine: int, first: int, stop: int) -> Window:
        """Costs are in m-ths of a unit of tardiness, so that a machine's share is a whole number."""
        instance, lane, end = self._instance, self._lanes[machine], self._end[machine]
        orders, later, setup = lane[first:stop], lane[stop:], instance.setup[machine]
        elsewhere = np.delete(self._end, machine, axis=0).max(axis=0, initial=0)
        due = np.maximum(instance.due, elsewhere - round(_LEAD * self._mean_processing))
        held_up = np.count_nonzero(end[later] > np.maximum(instance.due, elsewhere)[later])
        late = np.count_nonzero(np.maximum(end, elsewhere)[later] > instance.due[later])
        price = max(instance.machines * int(held_up), int(late), 1 if len(later) else 0)
        start = end[lane[first - 1]] if first else 0
        into = setup[lane[first - 1], orders] if first else 0
        matrix = window_setups(setup, orders, into, setup[orders, later[0]] if len(later) else 0)
        line = new_timeline(
            matrix,
            processing=instance.processing[machine, orders],
            due=due[orders] - start,
            weight=np.append(np.full(len(orders), instance.machines), price),
        )
        return Window(line, improve_timeline)

    def _retime(self, machine: int) -> None:
        lane = self._lanes[machine]
        durations = self._instance.processing[machine, lane]
        durations[1:] += self._instance.setup[machine, lane[:-1], lane[1:]]
        self._end[machine, lane] = durations.cumsum()
