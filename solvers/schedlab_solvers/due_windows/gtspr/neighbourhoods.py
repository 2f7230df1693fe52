"""The neighbourhoods of section 4.3, searched at random or completely.

Neighbourhood 0 is the swap Nᵀ, 1 the relocation Nᴿ, and k ≥ 2 the relocation of a block of k jobs in Nᴼʳ.
"""

from schedlab_solvers.due_windows.gtspr.tabu_list import Tabu, is_tabu
from schedlab_solvers.due_windows.gtspr.walker import Walker, make_move, neighbour_cost
from schedlab_solvers.sequencing.exchange import NO_MOVE, Exchange, insertion, swap
from schedlab_solvers.shared.clock import expired
from schedlab_solvers.shared.jit import inlined, kernel
from schedlab_solvers.shared.records import item
from schedlab_solvers.shared.rng import below

SWAP, RELOCATION = 0, 1
_MOVES_PER_LOOK = 64  # between two looks at the clock, which cost about as much as a rejected move


@kernel
def random_descent(walker: Walker, neighbourhood: int, first_only: bool) -> bool:
    """Take each random move that improves, until MRDmax in a row do not. Says whether any did."""
    places = _places(walker, neighbourhood)
    failures, improved = 0, False
    while failures < walker.patience and places > 1:
        if failures % _MOVES_PER_LOOK == 0 and expired(walker.clock):
            break
        source = 1 + below(walker.stream, places)
        target = 1 + below(walker.stream, places - 1)
        target += target >= source
        failures += 1
        move = _move(neighbourhood, source, target)
        if _shifts_a_pinned_job(walker, neighbourhood, move):
            continue
        walker.state.moves += 1
        if neighbour_cost(walker, move, walker.state.cost) < walker.state.cost:
            make_move(walker, move)
            failures, improved = 0, True
            if first_only:
                break
    return improved


@kernel
def best_neighbour(walker: Walker, neighbourhood: int, limit: int, tabu: Tabu) -> Exchange:
    """The best allowed move to a cost below `limit`, or NO_MOVE. Among equals, the shortest wins."""
    best, priced = NO_MOVE, 0
    places = _places(walker, neighbourhood)
    for distance in range(1, places):
        # A swap, or a block moved by its own length, is the same move in both directions.
        directions = 1 if neighbourhood in (SWAP, distance) else 2
        for left in range(1, places + 1 - distance):
            if left % _MOVES_PER_LOOK == 1 and expired(walker.clock):
                walker.state.moves += priced
                return best
            for backwards in range(directions):
                source, target = (left + distance, left) if backwards else (left, left + distance)
                move = _move(neighbourhood, source, target)
                if _shifts_a_pinned_job(walker, neighbourhood, move):
                    continue
                priced += 1
                to_beat = min(limit, tabu.aspiration) if is_tabu(walker.line.job, move, tabu) else limit
                cost = neighbour_cost(walker, move, to_beat)
                if cost < to_beat:
                    best, limit = move, cost
    walker.state.moves += priced
    return best


@inlined
def _places(walker: Walker, neighbourhood: int) -> int:
    """The number of positions at which a job or block of this neighbourhood can start."""
    return len(walker.line.job) - 1 - max(neighbourhood, 1)


@inlined
def _move(neighbourhood: int, source: int, target: int) -> Exchange:
    """The move after which the job or block at `source` starts at `target`."""
    if neighbourhood == SWAP:
        return swap(source, target)
    return insertion(source, neighbourhood, target if target < source else target + neighbourhood)


@inlined
def _shifts_a_pinned_job(walker: Walker, neighbourhood: int, move: Exchange) -> bool:
    before = walker.pinned_before
    pinned = item(before, move.stop) - item(before, move.first)
    if neighbourhood == SWAP:  # the jobs between the two keep their positions
        pinned -= item(before, move.second) - item(before, move.first_stop)
    return bool(pinned)
