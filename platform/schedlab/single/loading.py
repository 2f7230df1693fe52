"""Instances for the Python API and the command line."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from schedlab_instances import generation
from schedlab_instances.catalogue.locations import locate_one
from schedlab_instances.files.options import ReadOptions, problem_option_texts
from schedlab_instances.model.named_instance import NamedInstance
from schedlab_instances.reading import read_instance


def read(
    file: str | Path,
    *,
    format: str | None = None,
    setups: str | Path | None = None,
    columns: Mapping[str, str] | None = None,
    start: str | None = None,
    unit: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    date_order: str | None = None,
    problem: str | None = None,
    sheet: str | int | None = None,
    layout: str | None = None,
    due_at: str | None = None,
    skip_hidden: bool = False,
    **options: Any,
) -> NamedInstance:
    """Read an instance. Its format and its problem follow from the file's content.

    Args:
        file: A path such as `jobs.csv`, a member such as `wt40.txt#7`, or a public one such as `rubin-gagne:PROB401`.
        format: The format's name, in place of the detected one.
        setups: A table of changeovers for a table of jobs.
        columns: The header, or a constant, for each of schedlab's column names. An empty text leaves a column out.
        start: When the schedule starts, for a table with dates.
        unit: The unit of plain numbers: seconds, minutes, hours, days or weeks.
        encoding: The file's code page, such as `cp1250`.
        decimal: The decimal mark, `.` or `,`.
        date_order: How to read 01/02/2026: `dmy` or `mdy`.
        problem: The problem that a table poses, in place of the one that follows from its columns.
        sheet: The sheet's name, or the number of one of several tables.
        layout: The order of a file of bare numbers, such as `n; p d w`.
        due_at: When a date without a time is due: `end-of-day`, or a time such as `17:00`.
        skip_hidden: Whether to leave out a workbook's hidden rows.
        **options: The options of a problem, such as `machines=3` or `objective="makespan"`.

    Returns:
        The instance with its names and units. Its `notes` say how the file was understood.

    Raises:
        InputError: If the file cannot be read, or leaves a doubt that could change the plan.

    Example:
        >>> named = schedlab.read("jobs.csv", setups="changeovers.csv", columns={"due": "Ship by"})
        >>> print(*named.notes, sep="\\n")
    """
    reading = ReadOptions(
        format=format,
        encoding=encoding,
        decimal=decimal,
        setups=Path(setups) if setups else None,
        columns={name: str(header) for name, header in (columns or {}).items()},
        start=None if start is None else str(start),
        unit=unit,
        date_order=date_order,
        problem=problem,
        sheet=None if sheet is None else str(sheet),
        layout=layout,
        due_at=due_at,
        skip_hidden=skip_hidden,
        of_problems=problem_option_texts(options),
    )
    return read_instance(locate_one(str(file)), reading)


def generate(problem: str, n: int, *, seed: int = 1, **settings: Any) -> NamedInstance:
    """Make a random instance. The same arguments give the same instance on every machine.

    Args:
        problem: The problem's name, such as `tardiness`.
        n: The number of jobs.
        seed: Chooses among the instances with these settings.
        **settings: The generator's settings, which `schedlab generate PROBLEM --list` shows.

    Returns:
        The instance, named after its arguments.

    Example:
        >>> named = schedlab.generate("tardiness", 50, seed=3, tau=0.6)
    """
    return generation.generate(problem, n, seed, settings)
