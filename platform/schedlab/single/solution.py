"""A checked schedule in the user's own names and units."""

import json
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any

from schedlab.files import write_atomically
from schedlab.runs.status import Status
from schedlab_dashboards.tables import Table
from schedlab_instances.model.checker import setups_of
from schedlab_instances.model.errors import InputError
from schedlab_instances.model.job_dates import outline
from schedlab_instances.model.named_instance import NamedInstance
from schedlab_instances.model.schedule import Schedule

if TYPE_CHECKING:
    import polars as pl

TABLE_SUFFIXES = (".csv", ".xlsx", ".json")
FIGURE_SUFFIXES = (".svg", ".png", ".pdf", ".html")
_FACTS = ("problem", "instance", "solver", "objective", "bound", "status", "seconds")


@dataclass(frozen=True)
class Solution:
    problem: str
    instance: str
    solver: str
    objective: float
    bound: float | None
    status: Status
    seconds: float
    counters: dict[str, float]
    trace: list[tuple[float, float]] = field(repr=False)  # (seconds, objective) at each improvement
    _named: NamedInstance = field(repr=False)
    _schedule: Schedule = field(repr=False)

    @property
    def schedule(self) -> "pl.DataFrame":
        """Columns job, machine, start and end. Rejected orders are absent."""
        import polars as pl

        operations = self.to_dict()["schedule"]
        return (
            pl.DataFrame(operations, infer_schema_length=None)
            if operations
            else pl.DataFrame(schema=dict.fromkeys(Schedule._fields, pl.Int64))
        )

    def to_dict(self) -> dict[str, Any]:
        """What `schedlab solve --json` prints."""
        named, operations = self._named, []
        for job, machine, start, end, _ in self._operations():
            times: dict[str, Any] = {"start": named.units.time(start), "end": named.units.time(end)}
            for key, moment in (("start_at", named.units.moment(start)), ("end_at", named.units.moment(end))):
                times |= {key: moment.isoformat().removeprefix("0001-01-01T")} if isinstance(moment, datetime) else {}
            operations.append({"job": named.job_label(job), "machine": named.machine_label(machine), **times})
        return {**{name: getattr(self, name) for name in _FACTS}, "schedule": operations}

    def save(self, file: str | Path) -> None:
        """Write the schedule as CSV, xlsx or JSON, by the file's ending."""
        suffix = checked_suffix(Path(file), TABLE_SUFFIXES)
        if suffix == ".xlsx":
            from schedlab_dashboards.workbook import to_xlsx

            facts = Table("Result", ["fact", "value"], [(name, getattr(self, name)) for name in _FACTS], exact=True)
            write_atomically(Path(file), to_xlsx([self._table("Schedule"), facts]))
        elif suffix == ".csv":
            text = self._table("").render("csv")
            write_atomically(Path(file), text if text.isascii() else "\ufeff" + text)  # or Excel guesses a code page
        else:
            write_atomically(Path(file), json.dumps(self.to_dict(), indent=1) + "\n")

    def gantt(self, file: str | Path) -> None:
        """Draw the schedule as SVG, PNG, PDF or HTML, by the file's ending."""
        from schedlab_dashboards.gantt import Gantt, Operation
        from schedlab_dashboards.page import Page, Section

        named, form = self._named, checked_suffix(Path(file), FIGURE_SUFFIXES)[1:]
        operations = [
            Operation(job + 1, machine + 1, *map(named.units.time, times))
            for job, machine, *times in self._operations()
        ]
        machines = [str(named.machine_label(machine)) for machine in range(named.instance.machines)]
        since = f"time since {named.units.start}".replace("0001-01-01 ", "") if named.units.start else "time"
        chart = Gantt(self._headline(), operations, outline(named), machines, since)
        if form == "html":
            section = Section("gantt", "Gantt chart", "", [chart.draw().decode()], [self._table("")])
            write_atomically(Path(file), Page(self.instance, self._headline(), [], [], [section]).html())
        else:
            write_atomically(Path(file), chart.draw(form))

    def __str__(self) -> str:
        return f"{self._table('').render('terminal')}\n{self._headline()}"

    def _headline(self) -> str:
        bound = "" if self.bound is None or self.status == "optimal" else f", bound {self.bound:.10g}"
        result = f"objective {self.objective:.15g}, {self.status}{bound}"
        return f"{self.instance} ({self.problem}): {result}; {self.solver}, {self.seconds:.2f} s"

    def _operations(self) -> list[tuple[int, int, int, int, int]]:
        columns = (*(column.tolist() for column in self._schedule), setups_of(self._named.instance, self._schedule))
        return sorted(zip(*columns, strict=True), key=lambda operation: operation[1:4])

    def _table(self, title: str) -> Table:
        named, instance, units = self._named, self._named.instance, self._named.units
        operations = self._operations()
        last = {operation[0]: operation for operation in sorted(operations, key=lambda operation: operation[3])}
        rows: list[list[Any]] = []
        for operation in operations:
            job, machine, start, end, setup = operation
            (opens, due), completion = instance.due_window(job), last[job][3]
            lateness = (0 if due is None else max(0, completion - due)) - (
                0 if opens is None else max(0, opens - completion)
            )
            timing = [units.time(setup), *map(units.moment, (start, end, due)), units.time(lateness)]
            # An order on several machines is charged once, where it is completed.
            value = units.objective(instance.job_value(job, end)) if operation is last[job] else None
            status = "late" if lateness > 0 else "early" if lateness else "on time"
            rows.append([named.job_label(job), named.machine_label(machine), *timing, value, status])
        for job in sorted(set(range(instance.n)) - last.keys()):
            rows.append(
                [named.job_label(job), *[None] * 4, units.moment(instance.due_window(job)[1]), None, None, "rejected"]
            )
        headers = [
            "job",
            "machine",
            "setup",
            "start",
            "end",
            "due",
            "lateness",
            "revenue" if instance.maximise else "cost",
            "status",
        ]
        return Table(title, headers, rows, exact=True)


def checked_suffix(file: Path, allowed: tuple[str, ...]) -> str:
    if file.suffix.lower() not in allowed:
        raise InputError(f"{file}: the name must end in {', '.join(allowed[:-1])} or {allowed[-1]}")
    return file.suffix.lower()
