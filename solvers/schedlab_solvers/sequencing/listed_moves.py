"""Finding a job's move on any line, by pricing a few likely moves one by one.

The main move exchanges two adjacent blocks of any length, which replaces three arcs. As in Or-opt variants of
Lin and Kernighan's method, the new arcs are chosen one after another from lists of cheap successors, and a
partial move is dropped once it has added too much setup. Single jobs are also inserted and swapped.
"""

from schedlab_solvers.sequencing import priced
from schedlab_solvers.sequencing.exchange import NO_MOVE, Exchange, adjacent_blocks, is_move, swap
from schedlab_solvers.sequencing.line import Line, arc_change, exchange_setup_change, swap_setup_change
from schedlab_solvers.sequencing.search import Search
from schedlab_solvers.shared.jit import kernel
from schedlab_solvers.shared.records import item


@kernel
def listed_move(line: Line, search: Search, position: int, reach: int) -> Exchange:
    """As `descent.improving_move`."""
    move = _best_exchange(line, search, position + 1)
    return move if is_move(move) or position == 0 else _best_single(line, search, position, reach)


@kernel
def _best_exchange(line: Line, search: Search, cut: int) -> Exchange:
    """The best improving exchange that gives the job before position `cut` a new successor, or NO_MOVE."""
    best, least = NO_MOVE, priced.cost(line)
    tail = item(line.job, cut - 1)
    for entry in range(tail * search.listed, (tail + 1) * search.listed):
        head = item(search.successors, entry)
        added = head.setup - item(line.at, cut).arc
        if added > search.margin:
            break
        second_cut = item(line.jobs, head.job).position
        if second_cut == cut:
            continue
        added -= item(line.at, second_cut).arc
        freed = item(line.job, second_cut - 1)  # has lost its successor to `tail`
        for other_entry in range(freed * search.listed, (freed + 1) * search.listed):
            other_head = item(search.successors, other_entry)
            if added + other_head.setup > search.margin:
                break
            third_cut = item(line.jobs, other_head.job).position
            change = added + other_head.setup + arc_change(line, third_cut - 1, cut)
            change += item(line.at, cut).arc - item(line.at, third_cut).arc
            # The three cuts must follow each other in cyclic order, or the result is not one sequence.
            cyclic = (cut < second_cut) + (second_cut < third_cut) + (third_cut < cut) == 2
            if not cyclic & (change <= search.whole_margin):  # one branch is mispredicted less than two
                continue
            first, stop = min(cut, second_cut, third_cut), max(cut, second_cut, third_cut)
            middle = cut + second_cut + third_cut - first - stop
            # At equal cost, less setup is progress: it makes room on plateaus.
            limit = least + (change < 0 and not is_move(best))
            cost = priced.exchange_cost(line, first, middle, stop, limit)
            if cost < limit:
                best, least = adjacent_blocks(first, middle, stop), cost
    return best


@kernel
def _best_single(line: Line, search: Search, position: int, reach: int) -> Exchange:
    """The best improving insertion or swap of the job at `position`, or NO_MOVE."""
    best, least = NO_MOVE, priced.cost(line)
    for other in range(max(1, position - reach), min(len(line.job) - 1, position + reach + 1)):
        if other == position:
            continue
        left, right = min(other, position), max(other, position)
        middle = position if other < position else position + 1
        if exchange_setup_change(line, left, middle, right + 1) <= search.whole_margin:
            cost = priced.exchange_cost(line, left, middle, right + 1, least)
            if cost < least:
                best, least = adjacent_blocks(left, middle, right + 1), cost
        if right - left > 1 and swap_setup_change(line, left, right) <= search.whole_margin:
            cost = priced.swap_cost(line, left, right, least)
            if cost < least:
                best, least = swap(left, right), cost
    return best
