"""The first permutation of a restart of ILS-OAS (section 4.3)."""

from schedlab_instances.model.schedule import Ints
from schedlab_solvers.acceptance.common.orders import NEVER, Orders
from schedlab_solvers.shared.clock import Clock, expired
from schedlab_solvers.shared.jit import inlined, kernel
from schedlab_solvers.shared.moves import exchange_adjacent
from schedlab_solvers.shared.rng import Stream, shuffle

# Trying every order at every place takes cubic time. Beyond this size, each step tries a few random orders.
_MOST_ORDERS_TO_TRY_ALL, _FEW_CANDIDATES = 200, 3


@kernel
def construct(orders: Orders, sequence: Ints, stream: Stream, clock: Clock) -> None:
    """A random tenth of the orders, then each time the order and place that add the least setup."""
    n = len(sequence)
    candidates = n if n <= _MOST_ORDERS_TO_TRY_ALL else _FEW_CANDIDATES
    shuffle(stream, sequence)
    for placed in range(max(1, n // 10), n):
        if expired(clock):
            return
        least, chosen, place = NEVER, placed, placed
        for candidate in range(placed, min(n, placed + candidates)):
            for position in range(placed + 1):
                before = sequence[position - 1] if position else n
                after = sequence[position] if position < placed else n
                added = _added_setup(orders, before, sequence[candidate], after)
                if added < least:
                    least, chosen, place = added, candidate, position
        sequence[placed], sequence[chosen] = sequence[chosen], sequence[placed]
        exchange_adjacent(sequence, place, placed, placed + 1)


@inlined
def _added_setup(orders: Orders, before: int, order: int, after: int) -> int:
    added_time: int = orders.duration[before, order] + orders.duration[order, after] - orders.duration[before, after]
    processing: int = orders.duration[order, order]
    return added_time - processing
