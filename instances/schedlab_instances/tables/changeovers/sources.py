"""The changeovers of one table of jobs, from finding them to their matrix."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from schedlab_instances.files.numbers import Exact
from schedlab_instances.model.errors import InputError
from schedlab_instances.tables.cells.sheet import Sheet, is_figure
from schedlab_instances.tables.changeovers.finding import Labels, find_changeovers
from schedlab_instances.tables.changeovers.labels import Groups, choose_groups, grouped
from schedlab_instances.tables.changeovers.table import Changeovers, Tabulation
from schedlab_instances.tables.columns.columns import Columns
from schedlab_instances.tables.shape.block import Block
from schedlab_instances.tables.shape.changeover_shapes import label_key, names_changeovers
from schedlab_instances.tables.values.calendar import Calendar
from schedlab_instances.tables.values.names import texts_of


class ChangeoverSources:
    def __init__(self, block: Block, columns: Columns, jobs: list[str], sheets: list[Sheet], are_named: bool) -> None:
        """`are_named` says that the user has given the sheets as changeovers."""
        self._block, self._columns, self._jobs = block, columns, jobs
        # The changeovers may go by any column of names, such as a colour or a mould.
        self._groupings = {"family": columns.of["family"]} if "family" in columns.of else {}
        for column in [*columns.free(), *(columns.of[name] for name in ("tool", "job") if name in columns.of)]:
            header = columns.headers[column].text
            is_a_code = len(set(block.cells(column))) < len(jobs) and "family" not in columns.of
            if (
                header
                and "family" not in columns.settled
                and (is_a_code or not all(map(is_figure, block.cells(column))))
            ):
                self._groupings.setdefault(header, column)
        others = {kind: block.texts(column) for kind, column in self._groupings.items()}
        self._labels = Labels(jobs, others, may_go_by_family="family" in columns.of or "family" not in columns.settled)
        found = find_changeovers(sheets, self._labels, columns.of_changeovers, are_named)
        self.tables = [table for table in found if not table.money]
        costs = [table for table in found if table.money]
        self.costs = [table.sheet for table in costs]
        self.notes = [f"changeover costs are not times, and were ignored: {t.sheet.name or t.money}" for t in costs]

    def tabulate(self, machines: Sequence[str], calendar: Calendar) -> Changeovers | None:
        if not self.tables:
            return None
        groups = self._groups()
        tabulation = Tabulation(groups, machines, calendar)
        for table in self.tables:
            tabulation.add(table)
        try:
            changeovers = tabulation.finish()
        except InputError as error:
            file = self.tables[0].sheet.file
            raise InputError(f"{file}: {error}" if file else str(error)) from None
        directions = dict.fromkeys(note for table in self.tables for note in table.notes)
        sheets = dict.fromkeys(_name(table.sheet) for table in self.tables if table.sheet.name)
        source = f"the setups of {', '.join(sheets)}" if sheets else "setups"
        self.notes += [", ".join([f"{source} are by {groups.kind}", *directions]), *groups.notes, *tabulation.notes]
        return changeovers

    def by_family(
        self, families: list[str], times: list[Exact], place: Callable[[int, str], str]
    ) -> tuple[NDArray[np.int64], NDArray[Any]]:
        """Each job's family, and each family's setup time, from a time for each job."""
        groups = grouped("family", families, set())
        self.notes += groups.notes
        of_family: dict[int, Exact] = {}
        for job, (family, time) in enumerate(zip(groups.of_job, times, strict=True)):
            if time and of_family.setdefault(family, time) != time:
                raise InputError(f"{place(job, 'family_setup')}: a second, different setup for '{families[job]}'")
        return np.array(groups.of_job), np.array([of_family.get(family, 0) for family in range(len(groups.names))])

    def _groups(self) -> Groups:
        named = {name for table in self.tables for entry in table.entries for name in (entry.before, entry.after)}
        groups = choose_groups(named, self._jobs, self._labels.others)
        column = self._groupings.get(groups.kind) if groups.kind != "job" else None
        if column is None:
            self._columns.of.pop("family", None)
            return groups
        # A family 0 that takes time to change to is one that no job has today.
        into_zero = (entry for table in self.tables for entry in table.entries if entry.after == "0")
        groups.zero_is_start = all(entry.row.text(entry.column) == "0" for entry in into_zero)
        if self._columns.of.get("tool") == column:
            del self._columns.of["tool"]
        self._columns.of["family"] = column
        families = texts_of(self._block, self._columns, "family")
        for row, family in zip(self._block.rows, families, strict=True):
            if not label_key(family):
                place = self._block.sheet.place(row, self._columns.header("family"))
                raise InputError(f"{place}: the family is missing, and the changeovers go by family")
        return groups


def _name(sheet: Sheet) -> str:
    if sheet.caption and (sheet.title is None or names_changeovers(sheet.caption)):
        return f"'{sheet.caption}'"
    return f"{'the hidden ' * sheet.is_hidden}sheet '{sheet.title}'"
