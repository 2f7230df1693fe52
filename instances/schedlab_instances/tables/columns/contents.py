"""What kind of thing a column holds, as far as that helps to tell its meaning."""

import re
from datetime import datetime, time

from schedlab_instances.tables.cells.sheet import Cell, UnsavedFormula, is_blank, is_figure, text_of
from schedlab_instances.tables.vocabulary import Column, folded, lookup, words, words_of

_ZERO, _ONE = re.compile(r"(?i)0+([.,:]0+)*|no|false"), re.compile(r"1([.,]0+)?")
_DATE = re.compile(r"\d+([./-])\d+\1\d+|\d[ -]*[^\W\d]{3,}\.?[ -]*\d|[^\W\d]{3,}\.? \d+,? \d{4}|^20\d{6}$")
_CLOCK = re.compile(r"(?i)\d\d?:\d\d(:\d\d)?\s*([ap]m)?")


def entries(cells: list[Cell]) -> list[Cell]:
    return [cell for cell in cells if not is_blank(cell)]


def holds_figures(cells: list[Cell]) -> bool:
    return any(is_figure(cell) or isinstance(cell, UnsavedFormula) or _is_date(cell) for cell in cells)


def holds_dates(cells: list[Cell]) -> bool:
    return bool(entries(cells)) and all(map(_is_date, entries(cells)))


def holds_clock_times(cells: list[Cell]) -> bool:
    filled = entries(cells)
    return bool(filled) and all(isinstance(cell, time) or _CLOCK.fullmatch(text_of(cell)) for cell in filled)


def holds_ranks(cells: list[Cell]) -> bool:
    """Words such as High, Medium and Low."""
    return bool(entries(cells)) and all(folded(text_of(cell)) in lookup("ranks") for cell in entries(cells))


def holds_masses(cells: list[Cell]) -> bool:
    """Such as "20 kg"."""
    endings = [words_of(text_of(cell))[-1:] for cell in entries(cells)]
    return bool(endings) and all(not words("masses").isdisjoint(ending) for ending in endings)


def names_machines(cells: list[Cell]) -> bool:
    """Such as "Press 1" and "Press 2"."""
    names = [words_of(text_of(cell)) for cell in entries(cells)]
    return bool(names) and all(
        len(name) == 2 and len(name[0]) > 1 and name[0] in words("machines") and name[1].isdecimal() for name in names
    )


def counts_rows(cells: list[Cell]) -> bool:
    return len(cells) > 2 and list(map(text_of, cells)) == [str(row + 1) for row in range(len(cells))]


def names_other_jobs(cells: list[Cell], jobs: list[Cell]) -> bool:
    """Whether the cells hold the names of other rows' jobs. Numbers could do so by chance."""
    listed = [
        {name.strip() for name in re.split("[,;]", text_of(cell))} if not is_blank(cell) else set() for cell in cells
    ]
    named = set().union(*listed)
    names_itself = any(job in names for job, names in zip(jobs, listed, strict=True))
    return bool(named) and named <= set(jobs) and not names_itself and not any(map(is_figure, named))


def are_distinct(cells: list[Cell]) -> bool:
    return "" not in cells and len(set(cells)) == len(cells)


def is_idle(column: Column, cells: list[Cell], jobs_differ: bool) -> bool:
    """Whether the cells ask for nothing, as release dates of 0 or one machine for all jobs do."""
    filled = [text_of(cell) for cell in entries(cells)]
    match column.idle_when:
        case "zero":
            # Where jobs count from 0, a predecessor 0 among blanks is a job.
            means_nothing = column.kind != "label" or len(filled) in (0, len(cells))
            return means_nothing and all(map(_ZERO.fullmatch, filled))
        case "one":
            return all(map(_ONE.fullmatch, filled))
        case "same":
            return len(set(map(folded, filled))) <= 1 and not any(re.search(r"[,;|]", text) for text in filled)
        case "distinct":
            return len(set(filled)) == len(filled)
        case "jobs_differ":
            return jobs_differ or not filled
    return not filled


def _is_date(cell: Cell) -> bool:
    return isinstance(cell, datetime) or bool(_DATE.search(text_of(cell)))
