"""FILE and the options for reading it, for every command that takes an instance."""

import functools
import inspect
import io
import sys
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from schedlab.cli.options import assignments
from schedlab_instances.files.options import flag, problem_options

if TYPE_CHECKING:
    from schedlab_instances.model.named_instance import NamedInstance


def _shared_options(
    file: Annotated[str, Argument(metavar="FILE", help="An instance: jobs.csv, wt40.txt#7, rubin-gagne:PROB401, ...")],
    format: Annotated[str | None, Option(metavar="NAME", help="The file's format, if not the one detected.")] = None,
    setups: Annotated[Path | None, Option(metavar="FILE", help="A table of setups for a table of jobs.")] = None,
    column: Annotated[
        list[str] | None,
        Option(metavar="NAME=HEADER", help="Say which column holds what, or give a constant; may be repeated."),
    ] = None,
    problem: Annotated[
        str | None, Option(metavar="NAME", help="The problem that a table poses, if not the one its columns suggest.")
    ] = None,
    sheet: Annotated[
        str | None, Option(metavar="NAME|N", help="The sheet with the jobs, or the number of one of several tables.")
    ] = None,
    layout: Annotated[
        str | None, Option(metavar="FIELDS", help='The order of a file of bare numbers, such as "n; p d w".')
    ] = None,
    start: Annotated[
        str | None, Option(metavar="DATE", help="When the schedule starts, for tables with dates.")
    ] = None,
    unit: Annotated[
        str | None, Option(metavar="NAME", help="The unit of times: seconds, minutes, hours, days or weeks.")
    ] = None,
    due_at: Annotated[
        str | None, Option(metavar="end-of-day|TIME", help="When a date without a time is due; by default at 00:00.")
    ] = None,
    date_order: Annotated[str | None, Option(metavar="dmy|mdy", help="How to read 01/02/2026.")] = None,
    skip_hidden: Annotated[bool, Option("--skip-hidden", help="Leave out a workbook's hidden rows.")] = False,
    decimal: Annotated[str | None, Option(metavar="MARK", help="The decimal mark, '.' or ','.")] = None,
    encoding: Annotated[str | None, Option(metavar="NAME", help="The file's code page, such as cp1250.")] = None,
) -> None:
    """Only its signature is used. The options that problems declare follow these."""


def _parameters() -> list[inspect.Parameter]:
    declared = []
    for option in problem_options().values():
        kind = (str if option.is_file else list[str]) | None
        annotation = Annotated[kind, Option(flag(option.name), metavar=option.metavar, help=option.help)]  # type: ignore[valid-type]
        declared.append(
            inspect.Parameter(option.name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation)
        )
    return [*inspect.signature(_shared_options).parameters.values(), *declared]


def _read(file: str, column: list[str] | None, **options: Any) -> "NamedInstance":
    from schedlab.messages import say
    from schedlab.single.loading import read

    if isinstance(sys.stdout, io.TextIOWrapper):  # a terminal may be unable to show a job's name
        sys.stdout.reconfigure(errors="backslashreplace")
    given = {name: value for name, value in options.items() if value}
    named = read(file, columns=assignments(column, "--column"), **given)
    for note in named.notes:
        say(note)
    return named


def reads_instance(command: Callable[..., None]) -> Callable[..., None]:
    """Replace the command's first parameter, an instance, by FILE and the options for reading it."""
    file, *reading = _parameters()
    own = list(inspect.signature(command).parameters.values())[1:]

    @functools.wraps(command)
    def with_instance(**arguments: Any) -> None:
        command(_read(**{parameter.name: arguments.pop(parameter.name) for parameter in (file, *reading)}), **arguments)

    parameters = [file, *own, *reading]
    with_instance.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    with_instance.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    del with_instance.__wrapped__
    return with_instance
