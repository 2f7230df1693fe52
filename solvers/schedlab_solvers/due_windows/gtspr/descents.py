"""The paper's three variable neighbourhood descents."""

from schedlab_solvers.due_windows.gtspr.neighbourhoods import (
    RELOCATION,
    SWAP,
    Tabu,
    Walker,
    best_neighbour,
    make_move,
    random_descent,
)


def vnd1(walker: Walker) -> None:
    """Random relocations, then random swaps; the first improving swap leads back to relocations."""
    random_descent(walker, RELOCATION, False)
    while random_descent(walker, SWAP, True):
        random_descent(walker, RELOCATION, False)


def vnd2(walker: Walker) -> None:
    """Ends at a local optimum of swaps and of relocations of blocks of every length."""
    n = len(walker.line.job) - 2
    while True:
        random_descent(walker, RELOCATION, False)
        if any(random_descent(walker, length, False) for length in (SWAP, 2, 3)):
            continue
        if not any(complete_descent(walker, length) for length in (RELOCATION, SWAP, *range(2, n - 1))):
            return


def vnd3(walker: Walker) -> None:
    """Random swaps and complete relocations in turn, leaving pinned positions alone."""
    random_descent(walker, SWAP, False)
    while complete_descent(walker, RELOCATION):
        random_descent(walker, SWAP, False)


def complete_descent(walker: Walker, length: int) -> bool:
    """Take the best move while it improves. Says whether any did."""
    improved, no_tabu = False, Tabu(walker.line.setup, 0, 0)
    while walker.clock.remaining and (move := best_neighbour(walker, length, walker.tally[0], no_tabu))[0]:
        make_move(walker, length, *move)
        improved = True
    return improved
