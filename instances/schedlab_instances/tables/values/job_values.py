"""The columns of a table of jobs as exact numbers, with None for a blank."""

from collections.abc import Callable
from datetime import time, timedelta

from schedlab_instances.files.numbers import Exact
from schedlab_instances.files.options import ReadOptions
from schedlab_instances.model.errors import InputError, located
from schedlab_instances.tables.cells.sheet import Cell, is_blank, text_of
from schedlab_instances.tables.columns.columns import Columns
from schedlab_instances.tables.columns.contents import entries, holds_ranks
from schedlab_instances.tables.headers.header import Header, parse_header
from schedlab_instances.tables.headers.meanings import Meanings
from schedlab_instances.tables.shape.block import Block
from schedlab_instances.tables.values import moments
from schedlab_instances.tables.values.calendar import Calendar
from schedlab_instances.tables.values.rounding import Rounding, whole_if_possible
from schedlab_instances.tables.values.time_units import TimeUnits, ratio, unit_name
from schedlab_instances.tables.vocabulary import folded, lookup

Numbers = list[Exact | None]
_ENDS = ("due", "deadline", "window_end")  # which --due-at moves within their day


class JobValues:
    def __init__(
        self, block: Block, columns: Columns, meanings: Meanings, options: ReadOptions, rounding: Rounding
    ) -> None:
        self.block, self.columns, self._known = block, columns, meanings.columns
        self._due_at = moments.due_time(options.due_at)
        self.notes: dict[str, None] = {}
        dated = [name for name in (*columns.of, *columns.constants) if self._known[name].kind == "moment"]
        durations = [columns.header(name) for name in columns.of if self._known[name].kind == "duration"]
        durations += [columns.headers[column].text for column in columns.machines.values()]
        units = TimeUnits(options.unit, durations, map(columns.header, dated))
        shown = [cell for name in dated for cell in (columns.header(name), *self.cells(name))]
        self.calendar = Calendar(options, shown, units, rounding)

    def header(self, name: str) -> Header:
        return parse_header(self.columns.header(name))

    def cells(self, name: str) -> list[Cell]:
        if name in self.columns.constants:
            return [self.columns.constants[name]] * len(self.block.rows)
        return self.block.cells(self.columns.of[name])

    def durations(self, header: Header, cells: list[Cell]) -> Numbers:
        return self.each(header, cells, lambda cell: self.calendar.ticks(self.block.sheet, cell, False, header.text))

    def amounts(self, name: str, is_real: bool = False) -> Numbers:
        """Costs and revenues. Real ones are not rounded, as their problem keeps them as they are."""
        header, cells = self.header(name), self.cells(name)
        if holds_ranks(cells):
            ranks = {text_of(cell): int(lookup("ranks")[folded(text_of(cell))]) for cell in entries(cells)}
            listed = ", ".join(f"{text} = {rank}" for text, rank in sorted(ranks.items(), key=lambda item: item[1]))
            self.notes[f"{header.text} is counted as {listed}"] = None
            return [ranks.get(text_of(cell)) for cell in cells]
        factor = self._per_unit_of_time(header)

        def amount(cell: Cell) -> Exact:
            number = self.block.sheet.number(cell)
            return whole_if_possible(factor * (number if is_real else self.calendar.rounding(number, header.text)))

        return self.each(header, cells, amount)

    def moments(self, name: str, work: Exact) -> Numbers:
        """`work` is the total processing time, which tells a plain number from a date in disguise."""
        header, cells, sheet = self.header(name), self.cells(name), self.block.sheet
        with located(sheet.place(self.block.header, header.text)):
            dated = moments.numbers_as_dates(sheet, cells, header, self.calendar, work)
        if dated:
            cells = dated[0]
            self.notes[f"the numbers in {header.text} are read as dates: {dated[1]}"] = None
        numbers = self.each(header, cells, lambda cell: self.calendar.ticks(sheet, cell, True, header.text), True)
        for job, shift in enumerate(self._times_of_day(name, cells)):
            if shift and self.calendar.unit and (number := numbers[job]) is not None:
                numbers[job] = whole_if_possible(number + ratio(shift, self.calendar.unit))
        if name == "release" and self.calendar.start:  # a job released before the start is available at the start
            return [number and max(number, 0) for number in numbers]
        return numbers

    def each(self, header: Header, cells: list[Cell], read: Callable[[Cell], Exact], signed: bool = False) -> Numbers:
        numbers: Numbers = []
        for row, cell in zip(self.block.rows, cells, strict=True):
            with located(self.block.sheet.place(row, header.text)):
                number = None if is_blank(cell) else read(cell)
                if number is not None and number < 0 and not signed:
                    raise InputError(f"{text_of(cell)} is negative")
            numbers.append(number)
        return numbers

    def _times_of_day(self, name: str, cells: list[Cell]) -> list[timedelta | None]:
        """What to add to each date: the time in its own column, or else the one that --due-at gives."""
        is_whole_day = moments.whole_days(cells, self.calendar)
        column = self.columns.times_of_day.get(name)
        shifts: list[timedelta | None] = []
        for row, lacks_a_time in zip(self.block.rows, is_whole_day, strict=True):
            clock = "" if column is None else row.cell(column)
            if not lacks_a_time:
                shifts.append(None)
            elif not is_blank(clock):
                span = self.calendar.parse(f"{clock:%H:%M:%S}" if isinstance(clock, time) else text_of(clock))
                shifts.append(span if isinstance(span, timedelta) else None)
            else:
                shifts.append(self._due_at if name in _ENDS else None)
                if name in _ENDS and self._due_at is None:
                    note = "a date without a time means its first minute; for its end, add --due-at end-of-day"
                    self.notes[note] = None
        return shifts

    def _per_unit_of_time(self, header: Header) -> Exact:
        """What turns a cost per day into one per hour."""
        stated, unit = header.measure.per_time, self.calendar.unit
        if stated is None or stated == unit:
            return 1
        if unit is None:
            self.notes[f"{header.text} is a cost per unit of time, so times are taken to be in {unit_name(stated)}"] = (
                None
            )
            return 1
        self.notes[f"converted to a cost per {unit_name(unit).removesuffix('s')}: {header.text}"] = None
        return ratio(unit, stated)
