"""Two ways to disturb `search.current`. Each leaves its result in `search.trial`, and wakes the jobs at new arcs."""

from schedlab_instances.model.schedule import Ints
from schedlab_solvers.sequencing.descent import apply_and_wake
from schedlab_solvers.sequencing.exchange import Exchange
from schedlab_solvers.sequencing.search import Search
from schedlab_solvers.sequencing.worklist import wake
from schedlab_solvers.shared.jit import kernel
from schedlab_solvers.shared.moves import copy_into
from schedlab_solvers.shared.rng import below


@kernel
def exchange_at_random(search: Search) -> None:
    """Exchange two short blocks that lie close together."""
    n, stream = len(search.current) - 2, search.stream
    longest = min(search.kick_length, n // 2)
    one, other = 1 + below(stream, longest), 1 + below(stream, longest)
    gap = below(stream, min(search.kick_gap, n - one - other) + 1)
    span = one + gap + other
    # Drawn from beyond both ends and then moved inside, so that the first and last jobs get their share of kicks.
    first = 1 - span // 4 + below(stream, n - span + 1 + span // 2)
    first = min(max(first, 1), n + 1 - span)
    copy_into(search.trial, search.current)
    apply_and_wake(search.trial, search.worklist, Exchange(first, first + one, first + one + gap, first + span))


@kernel
def graft(search: Search, donor: Ints) -> None:
    """Linear order crossover: a stretch of the donor takes its own positions, and the other jobs keep their order."""
    n, current, trial, stream = len(donor), search.current, search.trial, search.stream
    length = 1 + n // 6 + below(stream, 7 * n // 12)
    first = 1 + min(max(below(stream, n + 1) - length // 2, 0), n - length)
    is_grafted = search.marks
    for job in range(n + 1):
        is_grafted[job] = False
    for position in range(first, first + length):
        trial[position] = donor[position - 1]
        is_grafted[trial[position]] = True
    position = 1
    for source in range(1, n + 2):
        if position == first:
            position += length
        if not is_grafted[current[source]]:
            trial[position] = current[source]
            if trial[position - 1] != current[source - 1]:
                wake(search.worklist, trial[position - 1])
                wake(search.worklist, trial[position])
            position += 1
    if trial[first] != current[first] or trial[first - 1] != current[first - 1]:
        wake(search.worklist, trial[first - 1])
        wake(search.worklist, trial[first])
    for position in range(1, 0 if search.listed else n + 1):  # without setups, it is the positions that matter
        if trial[position] != current[position]:
            wake(search.worklist, trial[position])
