"""Which of a file's tables holds the jobs."""

from collections.abc import Set
from typing import NamedTuple

from schedlab_instances.files.options import ReadOptions
from schedlab_instances.model.errors import InputError, suggest
from schedlab_instances.tables.cells.sheet import Row, Sheet, is_figure
from schedlab_instances.tables.headers.meanings import Meanings
from schedlab_instances.tables.shape.block import Block
from schedlab_instances.tables.shape.changeover_shapes import names_changeovers
from schedlab_instances.tables.shape.job_header import job_header
from schedlab_instances.tables.shape.job_rows import job_block
from schedlab_instances.tables.shape.joining import join, shows_results
from schedlab_instances.tables.shape.parts import cut, has_title
from schedlab_instances.tables.vocabulary import is_among

_DATES = {"due", "deadline", "window_end"}


class Candidate(NamedTuple):
    sheet: Sheet
    header: Row
    known: set[str]

    @property
    def has_work(self) -> bool:
        return not self.known.isdisjoint(("processing", "quantity"))

    @property
    def has_dates(self) -> bool:
        return not self.known.isdisjoint(_DATES)


def select_jobs(
    sheets: list[Sheet], meanings: Meanings, options: ReadOptions, titles: Set[str]
) -> tuple[Block, list[Sheet]]:
    """The jobs, with the columns of the tables that complete them, and all the other tables."""
    parts = [part for sheet in sheets for part in cut(sheet, meanings, titles)]
    candidates = [candidate for part in parts if (candidate := _candidate(part, meanings))]
    own = [candidate for candidate in candidates if candidate.sheet.file is None]
    if not own:
        raise InputError(_no_header(sheets, meanings))
    chosen = _named(own, options.sheet, sheets) if options.sheet else max(own, key=lambda one: _merit(one, titles))
    jobs = job_block(chosen.sheet, chosen.header, meanings, options.skip_hidden)
    rivals = [one for one in own if one is not chosen and _could_replace(one, chosen)]
    if not options.sheet:
        _account_for_rivals(jobs, chosen, rivals)
    joined = [chosen.sheet, *(rival.sheet for rival in rivals if rival.sheet.title == chosen.sheet.title)]
    for other in candidates:
        is_open = other is not chosen and other not in rivals and not other.sheet.is_hidden
        if is_open and not has_title(other.sheet.name, titles) and _joins(jobs, other, meanings):
            joined.append(other.sheet)
    return jobs, [part for part in parts if all(part is not used for used in joined)]


def _candidate(sheet: Sheet, meanings: Meanings) -> Candidate | None:
    header = job_header(sheet, meanings)
    return header and Candidate(sheet, header, meanings.known_in(header.texts()))


def _merit(candidate: Candidate, titles: Set[str]) -> tuple[int, ...]:
    sheet = candidate.sheet
    return (
        sheet.rows[-1] is not candidate.header,
        candidate.has_work,
        not sheet.is_hidden,
        candidate.has_dates,
        not names_changeovers(sheet.title or "") and not has_title(sheet.name, titles),
        is_among(sheet.name, "job_sheets"),
        not shows_results(Block(sheet, candidate.header, [])),
        len(candidate.known),
    )


def _could_replace(other: Candidate, chosen: Candidate) -> bool:
    has_rows = other.sheet.rows[-1] is not other.header
    gives_the_same = ("processing" in other.known) == ("processing" in chosen.known) and other.has_work
    return (
        has_rows
        and gives_the_same
        and other.has_dates == chosen.has_dates
        and not names_changeovers(other.sheet.title or "")
    )


def _account_for_rivals(jobs: Block, chosen: Candidate, rivals: list[Candidate]) -> None:
    if stacked := [rival for rival in rivals if rival.sheet.title == chosen.sheet.title]:
        places = " and ".join(
            one.sheet.place(one.header) for one in sorted([chosen, *stacked][:4], key=lambda one: one.header.number)
        )
        raise InputError(
            f"holds several tables of jobs, at {places}; choose one by its number (--sheet 1), or merge them"
        )
    if visible := [f"'{rival.sheet.title}'" for rival in rivals if not rival.sheet.is_hidden]:
        jobs.notes.append(
            f"only the jobs of sheet '{chosen.sheet.title}' are scheduled, not those of {', '.join(visible)}; "
            "--sheet chooses another"
        )
    elif chosen.sheet.is_hidden:
        jobs.notes.append(f"the jobs are on the hidden sheet '{chosen.sheet.title}'")


def _named(candidates: list[Candidate], name: str, sheets: list[Sheet]) -> Candidate:
    """By the title of its sheet, by its caption, or by its number among the tables of jobs."""
    tables = [one for one in candidates if one.has_work] or candidates
    titled = [
        one
        for one in candidates
        if name.casefold() in ((one.sheet.title or "").casefold(), one.sheet.caption.casefold())
    ]
    if len(with_work := [one for one in titled if one.has_work]) > 1:
        numbers = ", ".join(str(tables.index(one) + 1) for one in with_work)
        raise InputError(f"'{name}' holds several tables of jobs; choose one by its number (--sheet): {numbers}")
    if titled:
        return (with_work or titled)[0]
    if name.isdecimal() and len(name) < 9 and 1 <= int(name) <= len(tables):
        return tables[int(name) - 1]
    if any(sheet.title == name for sheet in sheets):
        raise InputError(f"sheet '{name}' has no header row with columns such as job, processing_time and due_date")
    names = [one.sheet.title or str(number) for number, one in enumerate(tables, 1)]
    raise InputError(f"has no sheet or table '{name}'; {suggest(name, names)}")


def _joins(jobs: Block, other: Candidate, meanings: Meanings) -> bool:
    try:
        block = job_block(other.sheet, other.header, meanings)
    except InputError:
        return False  # it is then reported among the sheets that were ignored
    return join(jobs, block, meanings)


def _no_header(sheets: list[Sheet], meanings: Meanings) -> str:
    rows = [row for sheet in sheets if sheet.file is None for row in sheet.rows[:5]]
    likeliest = max(rows, key=lambda row: sum(not is_figure(row.cell(column)) for column in row.filled()), default=None)
    found = f"; {meanings.nearest(likeliest.texts(), 'processing')}" if likeliest else ""
    return (
        "is in no known format, and has no header row with columns such as job, processing_time and due_date"
        f"{found}; say which is which (--column processing=HEADER --column due=HEADER)"
    )
