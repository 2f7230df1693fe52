"""All the changeovers of a table of jobs, between its groups of jobs and never expanded."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from schedlab_instances.files.numbers import Exact
from schedlab_instances.model.errors import InputError
from schedlab_instances.model.limits import check_size
from schedlab_instances.tables.changeovers.entries import ANY, ChangeoverTable, Entry
from schedlab_instances.tables.changeovers.labels import END, START, Groups, machine_named, refuse_slips
from schedlab_instances.tables.shape.changeover_shapes import label_key
from schedlab_instances.tables.values.calendar import Calendar

_NAMES_IN_A_NOTE = 10
Key = tuple[int | None, int | None, int | None]  # machine, predecessor and successor; None stands for all


class Changeovers(NamedTuple):
    """The first axis has one entry if all machines share the times, or else one for each machine."""

    group: NDArray[np.int64]  # of each job
    between: NDArray[Any]  # [machine, group before, group after]; whole numbers, or objects with Fractions
    initial: NDArray[Any]  # [machine, group]
    final: NDArray[Any]

    def by_job(self) -> tuple[NDArray[Any], NDArray[Any]]:
        """The setups by [machine, predecessor, successor], and the initial ones by [machine, job]."""
        return self.between[:, self.group][:, :, self.group], self.initial[:, self.group]


class Tabulation:
    def __init__(self, groups: Groups, machines: Sequence[str], calendar: Calendar) -> None:
        self._groups, self._machines, self._calendar = groups, list(machines), calendar
        self._times: dict[Key, Exact] = {}
        self._found: dict[str, int | None] = {}
        self._after_unknown: dict[str, set[int | None]] = {}  # the groups that follow a name which no job has
        self._unknown_successors: set[str] = set()
        self.notes: list[str] = []

    def add(self, table: ChangeoverTable) -> None:
        of_table = machine_named(table.captions, self._machines) if len(self._machines) > 1 else ANY
        for entry in table.entries:
            before, after = self._find(entry.before), self._find(entry.after)
            is_unknown = (before is None and entry.before != ANY) or (after is None and entry.after != ANY)
            if before is None and entry.before != ANY:
                self._after_unknown.setdefault(entry.before, set()).add(after)
            if after is None:
                self._unknown_successors.add(entry.after)
            follows_itself = before == after and before is not None and (self._groups.kind == "job" or before < 0)
            if is_unknown or follows_itself or before == END:
                continue
            machine = self._machine(of_table if entry.machine == ANY else entry.machine, table, entry)
            time = table.time(entry, self._calendar)
            if self._times.setdefault((machine, before, after), time) != time:
                cause = f"a second, different setup from '{entry.before}' to '{entry.after}'"
                raise InputError(f"{table.place(entry)}: {cause}")

    def finish(self) -> Changeovers:
        self._account_for_names()
        size = len(self._groups.names)
        tables = len(self._machines) if any(machine is not None for machine, _, _ in self._times) else 1
        check_size(size, tables)
        whole = all(isinstance(time, int) for time in self._times.values())
        # START and END are the last two rows and columns.
        times = np.full((tables, size + 2, size + 2), -1, np.int64 if whole else object)
        # Entries with a wildcard come first, so that the specific ones overrule them.
        for key, time in sorted(self._times.items(), key=lambda item: -item[0].count(None)):
            machine, before, after = (slice(size) if index is None else index for index in key)
            times[slice(None) if key[0] is None else machine, before, after] = time
        between = times[:, :size, :size]
        self._refuse_gaps(between)
        initial, back, final = times[:, START, :size], times[:, :size, START], times[:, :size, END]
        if (initial < 0).all() and (back > 0).any():
            self.notes.append("the column for the start gives the setups before the first job")
            initial = back
        elif (final < 0).all():
            final = back
        return Changeovers(np.array(self._groups.of_job), *(np.maximum(part, 0) for part in (between, initial, final)))

    def _find(self, label: str) -> int | None:
        if label not in self._found:
            self._found[label] = None if label == ANY else self._groups.find(label)
        return self._found[label]

    def _machine(self, name: str, table: ChangeoverTable, entry: Entry) -> int | None:
        if name == ANY or not self._machines:
            return None
        if name in self._machines:
            return self._machines.index(name)
        keys = [label_key(machine) for machine in self._machines]
        if label_key(name) not in keys:
            machines = ", ".join(self._machines)
            raise InputError(f"{table.place(entry)}: there is no machine '{name}'; the jobs have {machines}")
        return keys.index(label_key(name))

    def _account_for_names(self) -> None:
        unknown = {label for label, index in self._found.items() if index is None and label != ANY}
        named = set(self._found.values())
        unnamed = [name for index, name in enumerate(self._groups.names) if index not in named]
        if unknown and len(unnamed) == len(self._groups.names):
            raise InputError(
                f"the changeovers name {_some(sorted(unknown))}, but no job or family is called so; "
                "say which column holds these names (--column family=HEADER), or that none does (--column family=)"
            )
        only_before = [label for label in self._after_unknown if label not in self._unknown_successors]
        if (
            len(only_before) == 1
            and START not in named
            and not unnamed
            and len(self._after_unknown[only_before[0]] - {None}) == len(self._groups.names)
        ):
            raise InputError(
                f"the changeovers lead from '{only_before[0]}' to every {self._groups.kind}, but never to it; "
                "if it is the state before the first job, call it start, and otherwise remove it"
            )
        if unnamed and len(unnamed) < len(self._groups.names) and self._groups.kind != "job":
            refuse_slips(self._groups, unnamed, unknown)
            self.notes.append(f"only rows with * give the setups of {_some(unnamed)}")
        if unknown:
            self.notes.append(f"setups ignored, as no job has these names: {_some(sorted(unknown))}")
        if starts := [label for label, index in self._found.items() if index == START and label in ("0", "-1")]:
            self.notes.append(f"{starts[0]} in the changeovers is the state before the first job")

    def _refuse_gaps(self, between: NDArray[Any]) -> None:
        """Nothing is paid within a family unless the table says so. Any other gap is an error."""
        names = self._groups.names
        gaps = np.argwhere((between < 0) & ~np.eye(len(names), dtype=bool))
        if gaps.size:
            machine, before, after = gaps[0]
            on = f" on machine '{self._machines[machine]}'" if len(between) > 1 else ""
            raise InputError(
                f"no setup is given from {self._groups.kind} '{names[before]}' to '{names[after]}'{on}; "
                "add it, or a row from * to * for all pairs not listed"
            )


def _some(names: Sequence[str]) -> str:
    return ", ".join(names[:_NAMES_IN_A_NOTE]) + (", ..." if len(names) > _NAMES_IN_A_NOTE else "")
