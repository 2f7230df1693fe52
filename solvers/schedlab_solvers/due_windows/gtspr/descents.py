"""The paper's three variable neighbourhood descents."""

from schedlab_solvers.due_windows.gtspr.neighbourhoods import RELOCATION, SWAP, best_neighbour, random_descent
from schedlab_solvers.due_windows.gtspr.tabu_list import NO_TABU
from schedlab_solvers.due_windows.gtspr.walker import Walker, make_move
from schedlab_solvers.sequencing.exchange import NO_MOVE


def vnd1(walker: Walker) -> None:
    """Section 4.5: random relocations, then random swaps. The first improving swap leads back to relocations."""
    random_descent(walker, RELOCATION, first_only=False)
    while random_descent(walker, SWAP, first_only=True):
        random_descent(walker, RELOCATION, first_only=False)


def vnd2(walker: Walker) -> None:
    """Section 4.5: six steps, each of which leads back to the first if it improves. Ends at a local optimum."""
    blocks = range(2, len(walker.sequence) - 1)
    while walker.clock.remaining:
        random_descent(walker, RELOCATION, first_only=False)  # (1)
        if any(random_descent(walker, kind, first_only=False) for kind in (SWAP, 2, 3)):  # (2), (3)
            continue
        if not any(complete_descent(walker, kind) for kind in (RELOCATION, SWAP, *blocks)):  # (4) to (6)
            return


def vnd3(walker: Walker) -> None:
    """Section 4.7: random swaps and complete relocations in turn, leaving pinned jobs in place."""
    random_descent(walker, SWAP, first_only=False)
    while complete_descent(walker, RELOCATION):
        random_descent(walker, SWAP, first_only=False)


def complete_descent(walker: Walker, neighbourhood: int) -> bool:
    """Take the best move while it improves. Says whether any did."""
    improved = False
    while walker.clock.remaining:
        move = best_neighbour(walker, neighbourhood, walker.state.cost, NO_TABU)
        if move == NO_MOVE:
            break
        make_move(walker, move)
        improved = True
    return improved
