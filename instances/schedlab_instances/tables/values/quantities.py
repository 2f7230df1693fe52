"""Processing times and revenues that follow from a quantity."""

from fractions import Fraction

from schedlab_instances.files.numbers import Exact
from schedlab_instances.model.errors import InputError
from schedlab_instances.tables.cells.sheet import Cell, is_crossed_out
from schedlab_instances.tables.headers.header import Header, counts_things
from schedlab_instances.tables.values.job_values import JobValues, Numbers
from schedlab_instances.tables.values.time_units import unit_name
from schedlab_instances.tables.vocabulary import words


def processing_times(values: JobValues) -> list[Numbers]:
    """For each machine that has a column, or for the only one."""
    columns = values.columns
    if columns.machines:
        cells = {at: values.block.cells(at) for at in columns.machines.values()}
        return [
            _times(values, columns.headers[at], ["" if is_crossed_out(c) else c for c in cells[at]]) for at in cells
        ]
    if columns.gives("processing"):
        return [_times(values, values.header("processing"), values.cells("processing"))]
    if columns.gives("unit_time"):
        return [_times(values, values.header("unit_time"), values.cells("unit_time"), is_per_piece=True)]
    return [_quotients(values)]


def for_whole_job(values: JobValues, header: Header, numbers: Numbers) -> Numbers:
    """Numbers per piece, times the quantity."""
    quantities = _quantities(values, header, header.measure.per)
    values.notes[f"{header.text} is multiplied by {values.columns.header('quantity')}"] = None
    return [
        None if number is None else number * Fraction(quantity, header.measure.size)
        for number, quantity in zip(numbers, quantities, strict=True)
    ]


def _times(values: JobValues, header: Header, cells: list[Cell], is_per_piece: bool = False) -> Numbers:
    is_one_pack = header.measure.per in words("packs") and not values.columns.gives("quantity")
    if is_one_pack or not (is_per_piece or header.measure.is_per_piece):
        return values.durations(header, cells)
    # A time per piece is rounded only after it has been multiplied.
    with values.calendar.rounding.suspended():
        per_piece = values.durations(header, cells)
    return _rounded(values, header, for_whole_job(values, header, per_piece))


def _quotients(values: JobValues) -> Numbers:
    header, calendar = values.header("rate"), values.calendar
    quantities = _quantities(values, header, header.measure.unit)

    def time_per_piece(cell: Cell) -> Exact:
        rate = values.block.sheet.number(cell)
        if rate <= 0:
            raise InputError("a rate must be above 0")
        time = Fraction(header.measure.size) / rate
        per = header.measure.per_time
        return calendar.converted(time, f"time per piece ({unit_name(per)})" if per else header.text)

    per_piece = values.each(header, values.cells("rate"), time_per_piece)
    values.notes[f"a job's time is {values.columns.header('quantity')} divided by {header.text}"] = None
    return _rounded(values, header, [time and time * size for time, size in zip(per_piece, quantities, strict=True)])


def _rounded(values: JobValues, header: Header, times: Numbers) -> Numbers:
    return [None if time is None else values.calendar.rounding(time, f"the times from {header.text}") for time in times]


def _quantities(values: JobValues, needed_by: Header, counted: str) -> list[Exact]:
    if not values.columns.gives("quantity"):
        raise InputError(
            f"column '{needed_by.text}' needs a quantity; name its column (--column quantity=HEADER), "
            "or give every job one piece (--column quantity=1)"
        )
    header = values.header("quantity")
    if "quantity" not in values.columns.settled and not _count_alike(counted, header.measure.unit):
        raise InputError(
            f"column '{needed_by.text}' counts in {counted}, but '{header.text}' in {header.measure.unit or 'pieces'}; "
            f'convert one of them, or say that they agree (--column "quantity={header.text}")'
        )
    quantities = values.each(header, values.cells("quantity"), values.block.sheet.number)
    for row, found in zip(values.block.rows, quantities, strict=True):
        if found is None:
            raise InputError(f"{values.block.sheet.place(row, header.text)}: the number is missing")
    return [found or 0 for found in quantities]


def _count_alike(first: str, second: str) -> bool:
    if first in words("packs") and not second:
        return False
    if not counts_things(first) or not counts_things(second) or {first, second} <= words("pieces"):
        return True
    return first.removesuffix("s").removesuffix("e") == second.removesuffix("s").removesuffix("e")
