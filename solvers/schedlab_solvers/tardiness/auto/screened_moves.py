"""Finding a job's move with the screens: its swaps, and all places for it and for the blocks beside it.

A block is worth moving if the arc that closes its gap is short. Every exchange of two adjacent blocks has two such
arcs, so this covers most good exchanges of any length.
"""

from typing import NamedTuple

from schedlab_solvers.sequencing.exchange import NO_MOVE, Exchange, insertion, is_move, swap
from schedlab_solvers.sequencing.line import setup_change
from schedlab_solvers.sequencing.search import Search
from schedlab_solvers.shared.jit import inlined
from schedlab_solvers.shared.records import item
from schedlab_solvers.tardiness.pricing.screens import Sieve, bound_at, screen_places, screen_swaps
from schedlab_solvers.tardiness.pricing.timeline import Timeline, exchange_cost, swap_cost, total_cost


class _Found(NamedTuple):
    move: Exchange
    change: int  # in cost


@inlined
def screened_move(line: Timeline, search: Search, position: int, reach: int) -> Exchange:
    """As `descent.improving_move`."""
    near = Sieve(position - reach, position + 1 + reach, search.whole_margin, 0, 1)
    anywhere = Sieve(0, len(line.job), search.whole_margin, 0, 1)
    found = _best_swap(line, position, near) if position else _Found(NO_MOVE, 0)
    for block in range(position == 0, _list_blocks(line, search, position)):
        first, stop = item(search.blocks, block).first, item(search.blocks, block).stop
        found = _best_place(line, first, stop, anywhere if block else near, found)
        if is_move(found.move):
            break
    return found.move


@inlined
def _best_swap(line: Timeline, position: int, sieve: Sieve) -> _Found:
    found, present = _Found(NO_MOVE, 0), total_cost(line)
    for survivor in range(screen_swaps(line, position, sieve).survivors):
        target = item(line.tables.survivors, survivor)
        move = swap(position, target)
        limit = _limit(line, move, found)
        if bound_at(line, target) < limit:
            change = swap_cost(line, move.first, move.second, present + limit) - present
            found = _Found(move, change) if change < limit else found
    return found


@inlined
def _best_place(line: Timeline, first: int, stop: int, sieve: Sieve, found: _Found) -> _Found:
    present = total_cost(line)
    for survivor in range(screen_places(line, first, stop, sieve).survivors):
        target = item(line.tables.survivors, survivor)
        move = insertion(first, stop - first, target)
        limit = _limit(line, move, found)
        if bound_at(line, target) < limit:
            change = exchange_cost(line, move.first, move.second, move.stop, present + limit) - present
            found = _Found(move, change) if change < limit else found
    return found


@inlined
def _limit(line: Timeline, move: Exchange, found: _Found) -> int:
    """At equal cost, less setup is progress: it makes room on plateaus."""
    return found.change if is_move(found.move) else int(setup_change(line, move) < 0)


@inlined
def _list_blocks(line: Timeline, search: Search, position: int) -> int:
    """The job itself, then the blocks after it, and those before it. Returns their number."""
    blocks, job, dummy = search.blocks, item(line.job, position), item(line.job, 0)
    blocks[0].first, blocks[0].stop, count = position, position + 1, 1
    own_place = item(line.jobs, job).position  # the dummy's is at the end
    for entry in range(job * search.listed, (job + 1) * search.listed):
        successor, block = item(search.successors, entry), item(blocks, count)
        block.first, block.stop = position + 1, item(line.jobs, successor.job).position
        count += (block.stop > block.first + 1) & (successor.setup <= item(line.at, position + 1).arc + search.margin)
    for entry in range(job * search.listed, (job + 1) * search.listed):
        predecessor, block = item(search.predecessors, entry), item(blocks, count)
        block.first = 1 if predecessor.job == dummy else item(line.jobs, predecessor.job).position + 1
        block.stop = own_place
        count += (block.stop > block.first + 1) & (predecessor.setup <= item(line.at, own_place).arc + search.margin)
    return count
