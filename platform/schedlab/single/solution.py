"""A checked schedule in the user's own names and units."""

import base64
import html
import json
from dataclasses import dataclass, field, replace
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any

from schedlab.files import write_atomically
from schedlab.runs.status import Status
from schedlab.single.job_lists import machine_lists, operations_of, schedule_table
from schedlab.single.totals import machines_table, totals_table
from schedlab_dashboards.tables import Table
from schedlab_instances.model.errors import InputError
from schedlab_instances.model.job_dates import breaks_of, outline
from schedlab_instances.model.named_instance import NamedInstance
from schedlab_instances.model.schedule import Schedule

if TYPE_CHECKING:
    import polars as pl

    from schedlab_dashboards.gantt import Gantt

TABLE_SUFFIXES = (".csv", ".xlsx", ".json")
FIGURE_SUFFIXES = (".svg", ".png", ".pdf", ".html")
_FACTS = ("problem", "instance", "solver", "objective", "bound", "status", "seconds")
_ROWS_IN_NOTEBOOKS = 50


@dataclass(frozen=True)
class Solution:
    """What `solve` returns: a schedule that has passed the checker. Printing it gives the plan as a table.

    Attributes:
        problem: The problem's name, such as "tardiness".
        instance: The instance's name.
        solver: The solver's name.
        objective: The schedule's objective, in the units of the file.
        bound: A value that no schedule can beat, or None.
        status: "optimal" if that is proved, else "feasible".
        seconds: The wall time of the search.
        counters: What the solver counted, such as its moves.
        trace: The seconds and the objective at each improvement.

    Example:
        >>> import schedlab
        >>> solution = schedlab.solve(schedlab.generate("parallel", 8))
        >>> solution.status, len(solution.schedule)
        ('optimal', 8)
    """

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
        for job, machine, start, end, _ in operations_of(named, self._schedule):
            times: dict[str, Any] = {"start": named.units.time(start), "end": named.units.time(end)}
            for key, moment in (("start_at", named.units.moment(start)), ("end_at", named.units.moment(end))):
                times |= {key: moment.isoformat().removeprefix("0001-01-01T")} if isinstance(moment, datetime) else {}
            operations.append({"job": named.job_label(job), "machine": named.machine_label(machine), **times})
        return {**{name: getattr(self, name) for name in _FACTS}, "schedule": operations}

    def save(self, file: str | Path) -> None:
        """Write the schedule. A workbook also gets the totals, and a sheet for each of several machines.

        Args:
            file: A name that ends in .csv, .xlsx or .json.
        """
        suffix = checked_suffix(Path(file), TABLE_SUFFIXES)
        if suffix == ".xlsx":
            from schedlab_dashboards.workbook import to_xlsx

            facts = Table("Result", ["fact", "value"], [(name, getattr(self, name)) for name in _FACTS], exact=True)
            whole = schedule_table(self._named, self._schedule, "Schedule")
            lists = machine_lists(self._named, self._schedule) if self._named.instance.machines > 1 else []
            write_atomically(Path(file), to_xlsx([whole, facts, *self._totals(), *lists]))
        elif suffix == ".csv":
            text = schedule_table(self._named, self._schedule).render("csv")
            write_atomically(Path(file), text if text.isascii() else "\ufeff" + text)  # or Excel guesses a code page
        else:
            write_atomically(Path(file), json.dumps(self.to_dict(), indent=1) + "\n")

    def gantt(self, file: str | Path) -> None:
        """Draw the schedule as a Gantt chart.

        Args:
            file: A name that ends in .svg, .png, .pdf or .html. A page holds the plan's tables too.
        """
        from schedlab_dashboards.page import Page, Section

        form = checked_suffix(Path(file), FIGURE_SUFFIXES)[1:]
        if form == "html":
            section = Section("gantt", "Gantt chart", "", [self._chart().draw().decode()], self._tables())
            write_atomically(Path(file), Page(self.instance, self._headline(), [], [], [section]).html())
        else:
            write_atomically(Path(file), self._chart().draw(form))

    def __str__(self) -> str:
        return "\n".join([*(table.render("terminal") for table in self._tables()), self._headline()])

    def _repr_html_(self) -> str:
        # As an image, the chart's styles cannot leak into the notebook.
        chart = base64.b64encode(self._chart().draw()).decode()
        table = schedule_table(self._named, self._schedule)
        head = replace(table, rows=table.rows[:_ROWS_IN_NOTEBOOKS])
        rows = [_html_row("th", list(head.headers)), *(_html_row("td", cells) for cells in head.cells())]
        hidden = len(table.rows) - len(head.rows)
        return (
            f"<p>{html.escape(self._headline())}</p>"
            f'<img alt="Gantt chart" src="data:image/svg+xml;base64,{chart}">'
            f"<table>{''.join(rows)}</table>" + f"<p>{hidden} more rows are in .schedule</p>" * (hidden > 0)
        )

    def _headline(self) -> str:
        bound = "" if self.bound is None or self.status == "optimal" else f", bound {self.bound:.10g}"
        result = f"objective {self.objective:.15g}, {self.status}{bound}"
        return f"{self.instance} ({self.problem}): {result}; {self.solver}, {self.seconds:.2f} s"

    def _tables(self) -> list[Table]:
        """A planner, whose jobs have names or machines to be sent to, gets the totals as well."""
        named = self._named
        if named.instance.one_machine_per_job:
            return [*machine_lists(named, self._schedule), *self._totals()]
        return [schedule_table(named, self._schedule), *(self._totals() if named.job_names else ())]

    def _totals(self) -> list[Table]:
        by_machine = [machines_table(self._named, self._schedule)] if self._named.instance.machines > 1 else []
        return [*by_machine, totals_table(self._named, self._schedule)]

    def _chart(self) -> "Gantt":
        from schedlab_dashboards.gantt import Gantt, Operation

        named, units = self._named, self._named.units
        operations = [
            Operation(job + 1, machine + 1, *map(units.time, times))
            for job, machine, *times in operations_of(named, self._schedule)
        ]
        machines = [str(named.machine_label(machine)) for machine in range(named.instance.machines)]
        return Gantt(self._headline(), operations, outline(named), machines, breaks=breaks_of(named), units=units)


def _html_row(tag: str, cells: list[str]) -> str:
    return "<tr>" + "".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in cells) + "</tr>"


def checked_suffix(file: Path, allowed: tuple[str, ...]) -> str:
    if file.suffix.lower() not in allowed:
        raise InputError(f"{file}: the name must end in {', '.join(allowed[:-1])} or {allowed[-1]}")
    return file.suffix.lower()
