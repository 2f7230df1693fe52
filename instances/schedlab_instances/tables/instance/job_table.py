"""A table of jobs as a problem's rules see it: named columns of exact numbers, and the tables that go with it."""

from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np

from schedlab_instances.files.numbers import Exact
from schedlab_instances.files.options import ReadOptions
from schedlab_instances.model.errors import InputError
from schedlab_instances.tables.cells.sheet import Sheet, is_blank, text_of
from schedlab_instances.tables.changeovers.sources import ChangeoverSources
from schedlab_instances.tables.changeovers.table import Changeovers
from schedlab_instances.tables.columns.contents import are_distinct, is_idle
from schedlab_instances.tables.headers.meanings import Meanings
from schedlab_instances.tables.values import quantities
from schedlab_instances.tables.values.job_values import JobValues, Numbers
from schedlab_instances.tables.values.names import texts_of

_USUAL_HEADERS = {"processing": "processing_time", "due": "due_date"}
# The reader itself turns these into names, processing times and changeovers.
_SHARED = ("job", "part", "family", "family_setup", "quantity", "rate", "unit_time")


class JobTable:
    def __init__(
        self,
        values: JobValues,
        jobs: list[str],
        meanings: Meanings,
        options: ReadOptions,
        sources: ChangeoverSources,
        extras: Mapping[str, list[Sheet]],
    ) -> None:
        self._values, self._columns, self._meanings = values, values.columns, meanings
        self._options, self._sources, self._extras = options, sources, extras
        self.jobs = jobs
        self.machines = list(self._columns.machines)  # that have a column of processing times each
        self.calendar = values.calendar
        self.notes: list[str] = []
        self.used = {name for name in _SHARED if name != "family"}  # the columns that have been read

    def option(self, name: str) -> str | None:
        return self._options.of_problems.get(name)

    def extra(self, name: str) -> list[Sheet]:
        return self._extras.get(name, [])

    def note(self, text: str) -> None:
        self.notes.append(text)

    def has(self, name: str) -> bool:
        if name == "processing":
            return any(map(self._columns.gives, ("processing", "unit_time", "rate")))
        return self._columns.gives(name)

    def has_blanks(self, name: str) -> bool:
        if name == "processing":
            return self.has(name) and any(None in times for times in self.times_by_machine())
        return self.has(name) and any(map(is_blank, self._values.cells(name)))

    def require(self, *names: str) -> None:
        for name in names:
            if not self.has(name):
                headers = self._meanings.nearest((header.text for header in self._columns.headers), name)
                raise InputError(
                    f"no column gives {_USUAL_HEADERS.get(name, name)}; {headers}. "
                    f"Name its column (--column {name}=HEADER), or give all jobs one value (--column {name}=1)"
                )

    def header(self, name: str) -> str:
        return self._columns.header(name)

    def place(self, job: int, name: str | None = None) -> str:
        block = self._values.block
        return block.sheet.place(block.rows[job], self.header(name) if name in self._columns.of else None)

    def texts(self, name: str) -> list[str]:
        self.used.add(name)
        if name in self._columns.constants:
            return list(map(text_of, self._values.cells(name)))
        return texts_of(self._values.block, self._columns, name)

    def numbers(self, name: str, blank: Exact | None = None, *, is_real: bool = False) -> list[Exact]:
        """A blank is refused, unless `blank` gives its value. Real amounts are not rounded."""
        numbers = self.numbers_or_blanks(name, is_real=is_real)
        if blank is None and None in numbers:
            raise InputError(f"{self.place(numbers.index(None), name)}: the number is missing")
        return [(blank or 0) if number is None else number for number in numbers]

    def numbers_or_blanks(self, name: str, *, is_real: bool = False) -> Numbers:
        self.require(name)
        self.used.add(name)
        kind, values = self._meanings.columns[name].kind, self._values
        if name == "processing":
            return self.times_by_machine()[0]
        if kind == "moment":
            return values.moments(name, work=max(sum(filter(None, times)) for times in self.times_by_machine()))
        if kind == "duration":
            return values.durations(values.header(name), values.cells(name))
        amounts = values.amounts(name, is_real)
        is_per_piece = values.header(name).measure.is_per_piece
        return quantities.for_whole_job(values, values.header(name), amounts) if is_per_piece else amounts

    def times_by_machine(self) -> list[Numbers]:
        """The processing times on each of `machines`, or else on the only machine."""
        return self._processing

    @property
    def has_changeovers(self) -> bool:
        return bool(self._sources.tables) or self.has("family_setup")

    def changeovers(self, machines: Sequence[str] = ()) -> Changeovers | None:
        """The setups that depend on the job before. Those of the columns setup and initial_setup are not included."""
        if not self.has("family_setup"):
            return self._sources.tabulate(machines, self.calendar)
        if self._sources.tables:
            raise InputError(f"both '{self.header('family_setup')}' and a table give the changeovers; keep one of them")
        self.require("family")
        group, into = self._sources.by_family(self.texts("family"), self.numbers("family_setup", blank=0), self.place)
        between = np.where(np.eye(len(into), dtype=bool), 0, into)
        self.note("a family's setup is paid before its first job, and whenever the job before is of another family")
        return Changeovers(group, between[np.newaxis], into[np.newaxis], np.zeros((1, len(into)), np.int64))

    def binding(self) -> list[str]:
        """The columns that a problem must honour, since leaving them out could change the plan."""
        is_parallel = bool(self.machines) or self._binds("machine") or self._meanings.has_machines
        names = [name for name in (*self._columns.of, *self._columns.constants) if name not in _SHARED]
        known = self._meanings.columns
        return [name for name in names if self._binds(name) and (is_parallel or not known[name].on_several_machines)]

    def _binds(self, name: str) -> bool:
        if not self._columns.gives(name):
            return False
        known = self._meanings.columns[name]
        if name == "release" and self.calendar.start:
            return any(self._values.moments(name, work=0))
        jobs_differ = "job" not in self._columns.of or are_distinct(self._values.cells("job"))
        return not is_idle(known, self._values.cells(name), jobs_differ)

    @cached_property
    def _processing(self) -> list[Numbers]:
        self.require("processing")
        self.used.add("processing")
        return quantities.processing_times(self._values)
