"""Only harmless columns are ignored. One that could change the plan is refused, with the options that settle it."""

from schedlab_instances.model.errors import InputError
from schedlab_instances.tables.cells.sheet import Cell
from schedlab_instances.tables.columns import contents
from schedlab_instances.tables.columns.columns import Columns
from schedlab_instances.tables.headers.header import Header, counts_things
from schedlab_instances.tables.headers.meanings import Meanings
from schedlab_instances.tables.shape.block import Block
from schedlab_instances.tables.vocabulary import Column, folded, words


def refuse_doubtful_columns(block: Block, columns: Columns, meanings: Meanings) -> None:
    _refuse_finished_jobs(block, columns)
    has_results = any(not words("results").isdisjoint(header.name) for header in columns.headers)
    for column in columns.free():
        header, cells = columns.headers[column], block.cells(column)
        if columns.gives("quantity") and not words("factors").isdisjoint(header.name) and contents.holds_figures(cells):
            raise InputError(
                f"column '{header.text}' may change the times that follow from the quantity; "
                f'give the whole processing time in a column, or leave it out (--column "{header.text}=")'
            )
        is_an_earlier_start = has_results and (meanings.is_a_start(header) or header.text in ("S", "Sj", "Si"))
        if is_an_earlier_start or not words("harmless").isdisjoint(header.name):
            continue
        for known in meanings.columns.values():
            is_hinted = meanings.hints_at(header, known.name) or (known.name == "due" and contents.holds_dates(cells))
            if known.name == "predecessor" and "job" in columns.of:
                is_hinted = is_hinted or contents.names_other_jobs(cells, block.cells(columns.of["job"]))
            is_hinted = is_hinted or (known.name == "machine" and contents.names_machines(cells))
            if is_hinted and _is_open(known, columns) and _could_give(known, header, cells):
                raise InputError(_doubt(known, header, columns))


def note_idle_amounts(columns: Columns, meanings: Meanings) -> None:
    """Say why a column that looks important plays no part."""
    unused = [columns.headers[column] for column in columns.free()]
    has_factor = any((meaning := meanings.of(header)) and meaning.name in ("rate", "unit_time") for header in unused)
    is_in_doubt = "processing" in columns.of.keys() - columns.settled and not has_factor
    for header in unused:
        meaning = meanings.of(header)
        if meanings.hints_at(header, "weight") and counts_things(header.measure.unit) and not columns.gives("weight"):
            columns.notes.append(f"{header.text} is a mass or a quantity, and was not taken for the cost of lateness")
        elif meaning and meaning.name == "quantity" and is_in_doubt:
            time = columns.header("processing")
            columns.notes.append(f'{time} is taken for the whole job; if it is per piece: --column "unit_time={time}"')


def _is_open(known: Column, columns: Columns) -> bool:
    """Whether another column for this meaning could still matter. A second setup or release always could."""
    if known.name in columns.settled:
        return False
    if known.is_time and known.idle_when == "zero":
        return True
    return not any(map(columns.gives, (known.name, *known.unless)))


def _could_give(known: Column, header: Header, cells: list[Cell]) -> bool:
    if contents.is_idle(known, cells, jobs_differ=False):
        return False
    if known.name == "weight":  # a priority may be a word, and one that all jobs share changes no plan
        return len(set(cells)) > 1 and not counts_things(header.measure.unit) and not contents.holds_masses(cells)
    is_money = header.measure.unit in words("money") or not words("costs", "changeovers").isdisjoint(header.name)
    return known.kind == "label" or (contents.holds_figures(cells) and not (known.is_time and is_money))


def _doubt(known: Column, header: Header, columns: Columns) -> str:
    leave_out = f'leave it out (--column "{header.text}=")'
    if known.not_modelled:
        return f"column '{header.text}' looks like {known.not_modelled}, which schedlab does not model; {leave_out}"
    if known.name in columns.of:
        beside = f"beside '{columns.header(known.name)}'"
        return f"column '{header.text}' may give {known.about} {beside}; make one column of the two, or {leave_out}"
    larger = ", where more means more urgent" if known.name == "weight" else ""
    use = f'use it (--column "{known.name}={header.text}"{larger})'
    return f"column '{header.text}' may give {known.about}, which would change the plan; {use} or {leave_out}"


def _refuse_finished_jobs(block: Block, columns: Columns) -> None:
    column = columns.of.pop("status", None)
    for row in block.rows if column is not None else ():
        if column is not None and folded(row.text(column)) in words("finished"):
            raise InputError(
                f"column '{columns.headers[column].text}' calls the job in {block.sheet.place(row)} "
                f"'{row.text(column)}'; remove such rows, or schedule them all the same (--column status=)"
            )
