"""OR-Library's wt files: for each instance n processing times, n weights and n due dates, with no header."""

import re

from schedlab_instances.files.format import Match, Source, TextFormat
from schedlab_instances.files.lines import count_cells
from schedlab_instances.model.errors import InputError
from schedlab_instances.model.limits import MAX_JOBS, MAX_SETUPS, check_size
from schedlab_instances.model.named_instance import NamedInstance
from schedlab_instances.problems.tardiness.instance import TardinessInstance

_PUBLISHED_MEMBERS = 125
_PUBLISHED_WEIGHTS = {str(weight) for weight in range(1, 11)}


def _match(source: Source) -> Match:
    first, second = source.widths(2)
    if re.match(r"(?i)wt\d", source.stem) and first == second:
        return Match.NONE if _has_due_dates_second(source) else Match.LIKELY
    if first == second and first >= 10:
        return Match.LIKELY if _jobs_by_content(source) else Match.WEAK
    return Match.NONE


def _has_due_dates_second(source: Source) -> bool:
    """Many files that are named after the set give p, d, w. Their "weights" then exceed their "due dates"."""
    n = _jobs(source)
    cells = [cell for line in source.lines[: 3 * n] for cell in line.cells][: 3 * n]
    if len(cells) < 3 * n or not all(cell.isascii() and cell.isdigit() and len(cell) < 13 for cell in cells):
        return False
    second, third = cells[n : 2 * n], cells[2 * n :]
    return not _PUBLISHED_WEIGHTS.issuperset(second) and sum(map(int, second)) > sum(map(int, third))


def _read(source: Source) -> list[NamedInstance]:
    n = _jobs(source)
    check_size(n)
    count = max(1, -(-count_cells(source.lines) // (3 * n)))
    if count * n * n > MAX_SETUPS:
        raise InputError(f"{count:,} instances of {n:,} jobs are too many for one file; split it")
    cursor, members = source.cursor(), []
    for member in range(1, count + 1):
        processing = cursor.integers(n, f"the processing times of instance {member}")
        weight = cursor.integers(n, f"the weights of instance {member}")
        due = cursor.integers(n, f"the due dates of instance {member}", signed=True)
        if not source.selects(str(member)) and member not in (1, count):
            continue  # the first and the last let a message say which members there are
        instance = TardinessInstance.of(processing=processing, weight=weight, due=due)
        members.append(NamedInstance(f"{source.stem}#{member}", instance))
    return members


def _jobs(source: Source) -> int:
    """The file does not state n."""
    if named := re.match(r"(?i)wt(\d{1,9})", source.stem):
        return int(named[1])
    if n := _jobs_by_content(source):
        return n
    n, left_over = divmod(count_cells(source.lines), 3 * _PUBLISHED_MEMBERS)
    if left_over:
        raise InputError("the number of jobs cannot be told; put it in the file's name, as in wt40.txt")
    return n


def _jobs_by_content(source: Source) -> int | None:
    """The n for which every block of weights holds 1 to 10 alone, as in the published files."""
    cells = [cell for line in source.lines for cell in line.cells]
    for n in range(min(MAX_JOBS, len(cells) // 3), 4, -1):
        blocks = (cells[first : first + n] for first in range(n, len(cells), 3 * n))
        if cells[n] in _PUBLISHED_WEIGHTS and all(map(_PUBLISHED_WEIGHTS.issuperset, blocks)):
            return n
    return None


ORLIB_WT = TextFormat("orlib-wt", _match, _read, order="processing times, then weights, then due dates")
