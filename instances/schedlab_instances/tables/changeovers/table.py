"""Tables of setups: a labelled matrix, or from/to/time rows. Labels are jobs or families, matched by name."""

import re
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from schedlab_instances.files.numbers import Exact
from schedlab_instances.model.errors import InputError, located
from schedlab_instances.tables.cells.sheet import Row, Sheet, plain_header
from schedlab_instances.tables.values.calendar import Calendar

ANY = "*"
_INITIAL = {"start", "initial", "initialstate", "idle", "none", ""}
_TIME_HEADERS = {"time", "setup", "setuptime", "changeover", "changeovertime", "duration", "minutes", "hours", "s"}
_NO_ENTRY = ("", "-", "–", "—", "x", "X")


class Entry(NamedTuple):
    machine: str
    before: str
    after: str
    time: Exact
    place: str


class Labels(NamedTuple):
    jobs: Sequence[str]
    families: Sequence[str] | None
    machines: Sequence[str]


def holds_setups(sheet: Sheet, labels: Labels) -> bool:
    named = any(word in plain_header(sheet.title or "") for word in ("setup", "changeover"))
    return bool(sheet.rows) and (named or _list_header(sheet) is not None or _matrix_header(sheet, labels) is not None)


def read_setups(sheets: list[Sheet], labels: Labels, calendar: Calendar) -> tuple[NDArray[Any], list[str]]:
    """Setups by [machine, predecessor, successor], where predecessor 0 is the initial state; and notes."""
    entries = [entry for sheet in sheets for entry in _entries(sheet, labels, calendar)]
    named = {name.casefold() for entry in entries for name in entry[1:3]}
    by_family = labels.families is not None and _coverage(named, labels.families) > _coverage(named, labels.jobs)
    of_job = labels.families if by_family and labels.families else labels.jobs
    names = list(dict.fromkeys(of_job))
    table, unknown = _tabulate(entries, names, labels.machines)
    index = np.array([names.index(name) for name in of_job]) if by_family else np.arange(len(names))
    _fill_gaps(table, names, labels.machines, "family" if by_family else "job")
    notes = [f"setups are by {'family' if by_family else 'job'}, from the row's to the column's"]
    if unknown:
        notes.append(f"setups ignored, as no job has these names: {', '.join(sorted(unknown)[:10])}")
    return table[:, np.append(0, index + 1)][:, :, index], notes


def _coverage(named: set[str], names: Sequence[str]) -> float:
    return sum(name.casefold() in named for name in names) / len(names)


def _entries(sheet: Sheet, labels: Labels, calendar: Calendar) -> Iterator[Entry]:
    title = (sheet.title or "").casefold().replace("_", " ").replace("-", " ")
    machine = next((name for name in labels.machines if f" {title}".endswith(f" {name.casefold()}")), ANY)

    def entry(row: Row, header: Row, column: int, names: tuple[str, str, str], caption: str) -> Entry:
        place = sheet.place(row, header.text(column))
        with located(place):
            time = calendar.ticks(sheet, row.cell(column), is_moment=False, header=caption)
            if time < 0:
                raise InputError(f"{row.text(column)} is negative")
        return Entry(*names, time, place)

    if found := _list_header(sheet):
        header, columns = found
        for row in _below(sheet, header):
            on = row.text(columns["machine"]) or ANY if "machine" in columns else machine
            names = (on, row.text(columns["from"]), row.text(columns["to"]))
            yield entry(row, header, columns["time"], names, header.text(columns["time"]))
    elif found_matrix := _matrix_header(sheet, labels):
        header, label = found_matrix
        caption = header.text(label) or sheet.title or ""
        for row in _below(sheet, header):
            for column in range(label + 1, len(header.cells)):
                if row.cell(column) not in _NO_ENTRY and header.text(column):
                    yield entry(row, header, column, (machine, row.text(label), header.text(column)), caption)
    else:
        where = f"sheet '{sheet.title}': " if sheet.title else ""
        raise InputError(f"{where}no header row holds from, to and time, or the names of the jobs or families")


def _below(sheet: Sheet, header: Row) -> Iterator[Row]:
    for row in sheet.rows:
        if row.number > header.number:
            if len(row.cells) > len(header.cells):
                raise InputError(f"{sheet.place(row)}: {len(row.cells)} cells under {len(header.cells)} headers")
            yield row


def _list_header(sheet: Sheet) -> tuple[Row, dict[str, int]] | None:
    for row in sheet.rows[:30]:
        columns: dict[str, int] = {}
        for column, text in enumerate(map(plain_header, row.texts())):
            if text.startswith(("from", "predecessor", "previous")):
                columns.setdefault("from", column)
            elif text in ("to", "tojob", "tofamily", "toorder", "toproduct", "successor", "next"):
                columns.setdefault("to", column)
            elif re.sub(r"(?<=.)(minutes|mins?|hours)$", "", text) in _TIME_HEADERS or text == "machine":
                columns.setdefault("machine" if text == "machine" else "time", column)
        if columns.keys() >= {"from", "to", "time"}:
            return row, columns
    return None


def _matrix_header(sheet: Sheet, labels: Labels) -> tuple[Row, int] | None:
    """The row of successors' names, and the column of predecessors' names."""
    known = {name.casefold() for name in (*labels.jobs, *(labels.families or ()))}
    for row, below in zip(sheet.rows[:30], sheet.rows[1:], strict=False):
        label = next(column for column, cell in enumerate(below.cells) if cell != "")
        label = label - 1 if label and row.text(label).casefold() in known else label  # an unnamed initial row
        names = [text.casefold() for text in row.texts()[label + 1 :]]
        if len(known.intersection(names)) >= min(2, len(set(labels.families or labels.jobs))):
            return row, label
    return None


def _tabulate(entries: list[Entry], names: list[str], machines: Sequence[str]) -> tuple[NDArray[Any], set[str]]:
    whole = all(isinstance(entry.time, int) for entry in entries)
    table = np.full((len(machines), len(names) + 1, len(names)), -1, np.int64 if whole else object)
    label_index, machine_index = _index(names), _index(machines)
    seen: dict[tuple[Any, ...], Exact] = {}
    unknown = set()
    # Rows with a wildcard come first, so that the specific ones overrule them.
    for entry in sorted(entries, key=lambda entry: -entry[:3].count(ANY)):
        machine = _find(machine_index, entry.machine)
        if machine is None and entry.machine != ANY and machines != [""]:
            raise InputError(
                f"{entry.place}: there is no machine '{entry.machine}'; the jobs have {', '.join(machines)}"
            )
        before, after = _find(label_index, entry.before), _find(label_index, entry.after)
        initial = before is None and entry.before != ANY and plain_header(entry.before) in _INITIAL
        strays = {name for name, found in ((entry.before, before), (entry.after, after)) if found is None} - {ANY}
        if strays := strays - ({entry.before} if initial else set()):
            unknown |= strays
            continue
        key = (machine, -1 if initial else before, after)
        if seen.setdefault(key, entry.time) != entry.time:
            raise InputError(f"{entry.place}: a second, different setup from '{entry.before}' to '{entry.after}'")
        rows = 0 if initial else slice(1, None) if before is None else before + 1
        table[slice(None) if machine is None else machine, rows, slice(None) if after is None else after] = entry.time
    return table, unknown


def _index(names: Sequence[str]) -> dict[str, int]:
    return {name.casefold(): index for index, name in enumerate(names)} | {name: i for i, name in enumerate(names)}


def _find(index: dict[str, int], name: str) -> int | None:
    return index.get(name, index.get(name.casefold()))


def _fill_gaps(table: NDArray[Any], names: list[str], machines: Sequence[str], kind: str) -> None:
    """Nothing is paid within a family or at the start unless the table says so. Any other gap is an error."""
    optional = np.eye(len(names) + 1, len(names), -1, dtype=bool)
    optional[0] = True
    table[(table < 0) & optional] = 0
    if (gaps := np.argwhere(table < 0)).size:
        machine, before, after = gaps[0]
        on = f" on machine '{machines[machine]}'" if len(machines) > 1 else ""
        raise InputError(
            f"no setup is given from {kind} '{names[before - 1]}' to '{names[after]}'{on}; "
            "add it, or a row from * to * for all pairs not listed"
        )
