"""The best way to split two identical machines' jobs between them, keeping a common order.

Without setups, the jobs placed so far and one machine's load fix the other's. So a dynamic program over that load
tries every split at once (Rothkopf 1966; Lawler and Moore 1969). It finds the many small changes that only pay
together, and that single moves cannot reach. The common order merges both lanes by time, with some chance in it.
"""

from typing import NamedTuple

import numpy as np

from schedlab_instances.model.schedule import Floats, Ints
from schedlab_instances.problems.parallel.instance import ParallelInstance
from schedlab_instances.problems.parallel.traits import traits
from schedlab_solvers.parallel.annealing.lanes import Lanes, retime, step
from schedlab_solvers.parallel.shop import Shop, job_cost, processing
from schedlab_solvers.shared.jit import inlined, kernel
from schedlab_solvers.shared.records import item
from schedlab_solvers.shared.rng import Stream, uniform

_MOST_CELLS = 2_000_000  # a split then takes about a millisecond at most


class Splitter(NamedTuple):
    """After k jobs, column `2 × reach + x` of row k is the least cost with a first load of x above half the work."""

    cost: Floats
    order: Ints
    reach: int  # the most by which a load may stray from half the work; 0 if splitting does not apply


def new_splitter(instance: ParallelInstance) -> Splitter:
    reach = int(instance.processing.max()) + 1
    applies = instance.machines > 1 and traits(instance) <= {"tardiness", "completion"}
    if not applies or 4 * reach * instance.n > _MOST_CELLS:
        return Splitter(np.zeros((1, 1)), np.zeros(1, np.int64), 0)
    cost = np.full((instance.n + 1, 4 * reach + 1), np.inf)
    cost[0, 2 * reach] = 0
    return Splitter(cost, np.zeros(instance.n, np.int64), reach)


@kernel
def split_anew(shop: Shop, lanes: Lanes, splitter: Splitter, one: int, other: int, stream: Stream) -> None:
    """Give both lanes their best split, unless they are better as they are."""
    count, reach = _merge(shop, lanes, splitter.order, one, other, stream), splitter.reach
    work = 0
    for index in range(count):
        _add_job(shop, splitter, index, work)
        work += processing(shop, one, splitter.order[index])
    column = reach
    for candidate in range(reach, 3 * reach + 1):
        if splitter.cost[count, candidate] < splitter.cost[count, column]:
            column = candidate
    if splitter.cost[count, column] <= lanes.totals[one].cost + lanes.totals[other].cost:
        _trace_back(shop, lanes, splitter, one, other, count, work, work // 2 + column - 2 * reach)


@inlined
def _merge(shop: Shop, lanes: Lanes, order: Ints, one: int, other: int, stream: Stream) -> int:
    """By the moment at which a random share of each job is done."""
    first, second = 1, 1
    count: int = lanes.totals[one].count + lanes.totals[other].count
    for index in range(count):
        takes_first = second > lanes.totals[other].count or (
            first <= lanes.totals[one].count
            and _moment(shop, lanes, one, first, stream) < _moment(shop, lanes, other, second, stream)
        )
        order[index] = step(shop, lanes, one, first).job if takes_first else step(shop, lanes, other, second).job
        first, second = first + takes_first, second + (not takes_first)
    return count


@inlined
def _moment(shop: Shop, lanes: Lanes, machine: int, position: int, stream: Stream) -> float:
    this = step(shop, lanes, machine, position)
    moment: float = this.end - uniform(stream) * processing(shop, machine, this.job)
    return moment


@inlined
def _add_job(shop: Shop, splitter: Splitter, index: int, work_before: int) -> None:
    job, reach = splitter.order[index], splitter.reach
    time, dates = processing(shop, 0, job), shop.jobs[job]
    work = work_before + time
    drift = work // 2 - work_before // 2
    # Plain slices and floats let the compiler work on several columns at once.
    if_first = splitter.cost[index, reach + drift - time :]
    if_second = splitter.cost[index, reach + drift :]
    row = splitter.cost[index + 1, reach:]
    late, flow, due = float(dates.tardiness_rate), float(dates.completion_rate), float(dates.due)
    for column in range(2 * reach + 1):
        first = float(work // 2 - reach + column)
        second = work - first
        on_first = item(if_first, column) + late * max(first - due, 0.0) + flow * first
        on_second = item(if_second, column) + late * max(second - due, 0.0) + flow * second
        row[column] = min(on_first, on_second)


@inlined
def _trace_back(
    shop: Shop, lanes: Lanes, splitter: Splitter, one: int, other: int, count: int, work: int, load: int
) -> None:
    """Rebuild the lanes from the last job back. `load` is that of the first."""
    lanes.totals[one].count = lanes.totals[other].count = 0
    for index in range(count - 1, -1, -1):
        job = splitter.order[index]
        time = processing(shop, one, job)
        column = 2 * splitter.reach + load - (work - time) // 2
        on_first = splitter.cost[index, column - time] + job_cost(shop, job, load)
        machine = one if on_first <= splitter.cost[index, column] + job_cost(shop, job, work - load) else other
        lanes.places[job].machine = machine
        work, load = work - time, load - time * (machine == one)
    for job in splitter.order[:count]:
        machine = lanes.places[job].machine
        lanes.totals[machine].count += 1
        step(shop, lanes, machine, lanes.totals[machine].count).job = job
    retime(shop, lanes, one, 1)
    retime(shop, lanes, other, 1)
