"""From the headers and cells of a table of jobs to the meaning of each column."""

from collections import defaultdict

from schedlab_instances.model.errors import InputError
from schedlab_instances.tables.columns import contents
from schedlab_instances.tables.columns.columns import Columns
from schedlab_instances.tables.columns.letters import settle_letters
from schedlab_instances.tables.columns.mapping import apply_mapping
from schedlab_instances.tables.columns.naming import find_job_names, find_order_lines
from schedlab_instances.tables.headers.header import parse_header
from schedlab_instances.tables.headers.meanings import Meaning, Meanings, Rank
from schedlab_instances.tables.shape.block import Block
from schedlab_instances.tables.vocabulary import words

_FACTORS = ("quantity", "unit_time", "rate")  # of a processing time that no column gives
Candidates = list[tuple[Meaning, int]]


def recognise(block: Block, meanings: Meanings) -> Columns:
    columns = Columns([parse_header(text) for text in block.header.texts()])
    apply_mapping(columns, meanings)
    candidates = _candidates(block, columns, meanings)
    _find_processing(block, columns, meanings, candidates)
    for name, rivals in sorted(candidates.items(), key=lambda item: min(item[1])):
        is_needless = min(rivals)[0].rank is Rank.WEAK and any(map(columns.gives, meanings.columns[name].unless))
        if not is_needless:
            _choose(block, columns, name, rivals, is_label=meanings.columns[name].kind == "label")
    settle_letters(columns)
    _find_times_of_day(block, columns, meanings)
    _find_ranks(block, columns, meanings)
    find_job_names(block, columns)
    find_order_lines(block, columns)
    return columns


def _candidates(block: Block, columns: Columns, meanings: Meanings) -> dict[str, Candidates]:
    candidates: dict[str, Candidates] = defaultdict(list)
    for column in columns.free():
        meaning, cells = meanings.of(columns.headers[column]), block.cells(column)
        if meaning is None or meaning.name in columns.settled or not contents.entries(cells):
            continue
        is_a_line_number = meaning.name == "machine" and meaning.rank is Rank.WEAK and contents.counts_rows(cells)
        names_no_jobs = meaning.name == "job" and meaning.rank is Rank.WEAK and not contents.are_distinct(cells)
        if is_a_line_number or names_no_jobs or (meaning.name == "weight" and contents.holds_masses(cells)):
            continue
        known = meanings.columns[meaning.name]
        # "Available" over yes and no, or "Setup" over names, is not what its header suggests.
        is_beyond_doubt = meaning.rank is Rank.USUAL and meaning.name != "setup"
        if known.kind == "label" or is_beyond_doubt or contents.holds_figures(cells):
            candidates[meaning.name].append((meaning, column))
    return candidates


def _find_processing(block: Block, columns: Columns, meanings: Meanings, candidates: dict[str, Candidates]) -> None:
    """One column, or else a column for each machine, or else a quantity with a rate or a time per piece."""
    whole = candidates.pop("processing", [])
    if not columns.gives("processing") and not columns.settled & {"unit_time", "rate"} & {
        *columns.of,
        *columns.constants,
    }:
        _find_machines(block, columns, meanings)
        is_named = bool(whole) and min(whole)[0].rank < Rank.WEAK
        if is_named and len(columns.machines) > 1:
            total = columns.headers[min(whole)[1]].text
            raise InputError(
                f"column '{total}' gives the processing time, but so do {', '.join(columns.machines)} for each "
                f'machine; keep the first (--column "processing={total}") or the others (--column "{total}=")'
            )
        if is_named or (whole and not columns.machines):
            columns.machines.clear()
            _choose(block, columns, "processing", whole, is_label=False)
    if len(columns.machines) == 1:
        columns.of.setdefault("processing", columns.machines.popitem()[1])
    if "processing" in columns.of:
        columns.machines.clear()
    if columns.gives("processing"):
        timed = [*columns.machines.values(), *(at for name, at in columns.of.items() if name == "processing")]
        is_per_piece = any(columns.headers[column].measure.is_per_piece for column in timed)
        for name in _FACTORS[1:] if is_per_piece else _FACTORS:
            candidates.pop(name, None)
    elif "unit_time" in candidates or columns.gives("unit_time"):
        candidates.pop("rate", None)
    elif columns.gives("rate"):
        candidates.pop("unit_time", None)


def _find_machines(block: Block, columns: Columns, meanings: Meanings) -> None:
    for column in columns.free():
        machine, cells = meanings.machine_of(columns.headers[column]), block.cells(column)
        if machine and (contents.holds_figures(cells) or not contents.entries(cells)):
            if machine in columns.machines:
                raise _conflict(columns, f"processing:{machine}", columns.machines[machine], column)
            columns.machines[machine] = column


def _choose(block: Block, columns: Columns, name: str, rivals: Candidates, is_label: bool) -> None:
    """The best spelling wins. Of two equally good ones for a number, the user must choose."""
    rivals = sorted(rivals)
    if any(contents.holds_dates(block.cells(column)) for _, column in rivals):
        rivals = [rival for rival in rivals if not contents.holds_clock_times(block.cells(rival[1]))]
    (best, column), *others = rivals
    if others and others[0][0].rank == best.rank and not is_label:
        raise _conflict(columns, name, column, others[0][1])
    columns.of[name] = column


def _conflict(columns: Columns, name: str, first: int, second: int) -> InputError:
    both = " and ".join(f"'{columns.headers[column].text}'" for column in sorted((first, second)))
    return InputError(f"columns {both} both mean {name}; choose one (--column {name}=HEADER)")


def _find_times_of_day(block: Block, columns: Columns, meanings: Meanings) -> None:
    """Clock times complete the dates of the same meaning, or else those to their left."""
    dated = {
        name: column
        for name, column in columns.of.items()
        if meanings.columns[name].kind == "moment" and contents.holds_dates(block.cells(column))
    }
    for column in columns.free():
        header, meaning = columns.headers[column], meanings.of(columns.headers[column])
        if contents.holds_clock_times(block.cells(column)):
            is_a_time = not header.text or not words("times_of_day").isdisjoint([*header.name, header.measure.unit])
            owners = [name for name in dated if meaning and meaning.name == name]
            owners += [name for name, left in dated.items() if left == column - 1 and is_a_time]
            owners += [name for name in dated if is_a_time and meanings.hints_at(header, name)]
            if owners:
                columns.times_of_day.setdefault(owners[0], column)


def _find_ranks(block: Block, columns: Columns, meanings: Meanings) -> None:
    """A priority of High, Medium or Low is a weight. A priority of 1, 2 or 3 could run either way."""
    for column in columns.free():
        is_a_priority = meanings.hints_at(columns.headers[column], "weight")
        if is_a_priority and "weight" not in columns.settled and contents.holds_ranks(block.cells(column)):
            columns.of.setdefault("weight", column)
