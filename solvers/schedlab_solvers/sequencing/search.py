"""The settings and the working memory of a local search on one line."""

from typing import NamedTuple

import numpy as np

from schedlab_instances.model.parameters import Params
from schedlab_instances.model.schedule import Floats, Ints
from schedlab_solvers.sequencing.line import Line, in_file_order
from schedlab_solvers.sequencing.worklist import Worklist, new_worklist
from schedlab_solvers.shared.jit import kernel
from schedlab_solvers.shared.records import Records, records
from schedlab_solvers.shared.rng import Stream


class Search(NamedTuple):
    successors: Records  # `listed` entries (job, setup) for each job, cheapest first
    predecessors: Records  # likewise
    listed: int  # 0 without setups
    blocks: Records  # room for the blocks (first, stop) that the lists suggest for one job
    worklist: Worklist
    current: Ints  # the sequence that the next kick starts from, with the dummy at both ends
    trial: Ints  # room for another
    marks: Ints  # room for a mark on each job
    worsening: Floats  # one entry: what a kick typically loses
    stream: Stream
    margin: int  # the setup that a partial exchange may add
    whole_margin: int  # the setup that a whole move may add
    reach: int  # how far single jobs move after a kick
    kick_length: int
    kick_gap: int
    temperature: float


def new_search(line: Line, params: Params, stream: Stream) -> Search:
    n = len(line.job) - 2
    mean_setup = float(line.setup.mean())
    listed = min(params["successors"], n) if mean_setup else 0
    successors, predecessors = (records((n + 1) * listed, job=0, setup=0) for _ in range(2))
    _list_successors(line.setup, successors, listed)
    _list_successors(np.ascontiguousarray(line.setup.T), predecessors, listed)
    return Search(
        successors,
        predecessors,
        listed,
        records(2 * listed + 1, first=0, stop=0),
        new_worklist(n + 1),
        in_file_order(n),
        in_file_order(n),
        np.zeros(n + 1, np.int64),
        np.zeros(1),
        stream,
        round(params["margin"] * mean_setup),
        round(params["single_margin"] * mean_setup),
        params["reach"],
        params["kick_length"],
        params["kick_gap"],
        float(params["temperature"]),
    )


@kernel
def _list_successors(setup: Ints, successors: Records, listed: int) -> None:
    """Insertion sort. Ties go to the next jobs in turn, so that equal setups do not give every job the same list."""
    size = len(setup)
    for job in range(size if listed else 0):
        row = successors[job * listed : (job + 1) * listed]
        for offset in range(1, size):
            other = job + offset if job + offset < size else job + offset - size
            if offset > listed and setup[job, other] >= row[listed - 1].setup:
                continue
            hole = min(offset, listed) - 1
            while hole and row[hole - 1].setup > setup[job, other]:
                row[hole].job, row[hole].setup = row[hole - 1].job, row[hole - 1].setup
                hole -= 1
            row[hole].job, row[hole].setup = other, setup[job, other]
