"""A planner's table, one row a job, as an instance."""

from dataclasses import replace
from typing import Any

from schedlab_instances.files.numbers import Exact, require_few_decimals
from schedlab_instances.files.options import ReadOptions
from schedlab_instances.files.text import read_bytes
from schedlab_instances.model.errors import FieldError, InputError, located
from schedlab_instances.model.limits import check_size
from schedlab_instances.model.named_instance import NamedInstance
from schedlab_instances.model.scaling import build_exactly
from schedlab_instances.problems import PROBLEMS
from schedlab_instances.tables.cells.sheet import Row, Sheet, plain_header, read_sheets, split_csv
from schedlab_instances.tables.changeovers.table import Labels, holds_setups, read_setups
from schedlab_instances.tables.columns.recognition import Columns, count_known, recognise
from schedlab_instances.tables.instance.choice import Values, choose_problem
from schedlab_instances.tables.values.calendar import Calendar

_MOMENTS = ("due", "release", "deadline", "window_start", "window_end")
_DURATIONS = ("processing", "initial_setup")
_AMOUNTS = ("weight", "earliness_weight", "revenue")


def looks_like_table(text: str, options: ReadOptions) -> bool:
    return _header(split_csv(text[:20_000]), options) is not None


def read_table(content: bytes, name: str, options: ReadOptions) -> NamedInstance:
    sheets = read_sheets(content, options)
    table = _JobTable(sheets, options)
    values = table.values()
    problem, arrays, notes = choose_problem(values, bool(table.columns.machines))
    kind = PROBLEMS[problem].kind
    setups, setup_notes = _setups([sheet for sheet in sheets if sheet is not table.sheet], table, options)
    if setups is not None:
        arrays["setup"] = setups[:, 1:] if table.columns.machines else setups[0, 1:]
        if setups[:, 0].any():
            if "initial_setup" not in kind.fields() or "initial_setup" in arrays:
                cause = "are given twice" if "initial_setup" in arrays else f"have no place in the {problem} problem"
                raise InputError(f"setups before the first job {cause}")
            arrays["initial_setup"] = setups[0, 0]
    try:
        instance, units = build_exactly(kind, arrays)
    except FieldError as error:
        raise InputError(f"{table.sheet.place(table.rows[error.job])}: {error.field} {error.cause}") from None
    columns = table.columns
    used = {
        *columns.machines.values(),
        *(at for key, at in columns.of.items() if key != "family" or setups is not None),
    }
    return NamedInstance(
        name,
        instance,
        job_names=tuple(table.labels.jobs) if "job" in columns.of else None,
        machine_names=tuple(columns.machines) or None,
        units=replace(units, start=table.calendar.start, unit=table.calendar.unit),
        notes=(*table.sheet.notes, *columns.describe(used), *table.notes, *table.calendar.notes, *notes, *setup_notes),
    )


def _header(sheet: Sheet, options: ReadOptions) -> Row | None:
    rows = sheet.rows[:30]
    known = [count_known(row.texts(), options.columns) for row in rows]
    return rows[known.index(max(known))] if known and max(known) >= 2 else None


def _setups(others: list[Sheet], table: "_JobTable", options: ReadOptions) -> tuple[Any, list[str]]:
    if options.setups:
        with located(options.setups):
            sheets = read_sheets(read_bytes(options.setups), options)
            found = [sheet for sheet in sheets if holds_setups(sheet, table.labels)]
            return read_setups(found or sheets[:1], table.labels, table.calendar)
    found = [sheet for sheet in others if holds_setups(sheet, table.labels)]
    ignored = [str(sheet.title) for sheet in others if sheet.rows and all(sheet is not used for used in found)]
    setups, notes = read_setups(found, table.labels, table.calendar) if found else (None, ["no setups"])
    return setups, notes + ([f"sheets ignored: {', '.join(ignored)}"] if ignored else [])


class _JobTable:
    def __init__(self, sheets: list[Sheet], options: ReadOptions) -> None:
        headed = [(sheet, header) for sheet in sheets if (header := _header(sheet, options))]
        if not headed:
            raise InputError(
                "is in no known format, and has no header row with columns such as job, processing_time and "
                "due_date; map other headers with --column"
            )
        self.sheet, header = max(headed, key=lambda pair: count_known(pair[1].texts(), options.columns))
        with located(self.sheet.place(header)):
            self.columns: Columns = recognise(header.texts(), options.columns)
        self.notes: list[str] = []
        self.rows = [row for row in self.sheet.rows if row.number > header.number]
        if self.rows and plain_header(next(filter(None, self.rows[-1].texts()))) in ("total", "totals", "sum"):
            self.notes.append(f"{self.sheet.place(self.rows.pop())} is a total, and was left out")
        check_size(len(self.rows), max(1, len(self.columns.machines)))
        for row in self.rows:
            if len(row.cells) > len(header.cells):
                raise InputError(f"{self.sheet.place(row)}: {len(row.cells)} cells under {len(header.cells)} headers")
        moments = [self.columns.of[name] for name in _MOMENTS if name in self.columns.of]
        self.calendar = Calendar(options, (row.cell(column) for row in self.rows for column in moments))
        families = [row.text(self.columns.of["family"]) for row in self.rows] if "family" in self.columns.of else None
        self.labels = Labels(self._names(), families, list(self.columns.machines) or [""])

    def values(self) -> Values:
        numeric = {name: at for name, at in self.columns.of.items() if name in _MOMENTS + _DURATIONS + _AMOUNTS}
        values: Values = {name: self._column(name, column) for name, column in numeric.items()}
        if self.columns.machines:
            values["processing"] = [self._column("processing", column) for column in self.columns.machines.values()]
        return values

    def _column(self, name: str, column: int) -> list[Exact]:
        numbers, header = [], self.columns.headers[column]
        for row in self.rows:
            with located(self.sheet.place(row, header)):
                if name not in _AMOUNTS:
                    number = self.calendar.ticks(self.sheet, row.cell(column), name in _MOMENTS, header)
                else:
                    number = self.sheet.number(row.cell(column))
                    if "revenue" not in self.columns.of:  # acceptance keeps its money as real numbers
                        require_few_decimals(number)
                if number < 0 and name not in _MOMENTS:
                    raise InputError(f"{row.text(column)} is negative")
            # An order released before the start is available at the start.
            numbers.append(max(number, 0) if name == "release" and self.calendar.start else number)
        return numbers

    def _names(self) -> list[str]:
        if "job" not in self.columns.of:
            return [str(job + 1) for job in range(len(self.rows))]
        first_row: dict[str, Row] = {}
        for row in self.rows:
            name = row.text(self.columns.of["job"])
            if not name or first_row.setdefault(name, row) is not row:
                cause = f"job '{name}' already stands in {self.sheet.place(first_row[name])}" if name else "no job name"
                raise InputError(f"{self.sheet.place(row)}: {cause}")
        return list(first_row)
