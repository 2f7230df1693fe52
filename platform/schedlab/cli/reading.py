"""FILE and the options for reading it, for every command that takes an instance."""

import functools
import inspect
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from schedlab.cli.options import assignments

if TYPE_CHECKING:
    from schedlab_instances.model.named_instance import NamedInstance


def _read(
    file: Annotated[str, Argument(metavar="FILE", help="An instance: jobs.csv, wt40.txt#7, rubin-gagne:PROB401, ...")],
    format: Annotated[str | None, Option(metavar="NAME", help="The file's format, if not the one detected.")] = None,
    setups: Annotated[Path | None, Option(metavar="FILE", help="A table of setups for a table of jobs.")] = None,
    column: Annotated[
        list[str] | None, Option(metavar="NAME=HEADER", help="Say which column holds what; may be repeated.")
    ] = None,
    start: Annotated[
        str | None, Option(metavar="DATE", help="When the schedule starts, for tables with dates.")
    ] = None,
    unit: Annotated[
        str | None, Option(metavar="NAME", help="The unit of times: seconds, minutes, hours, days or weeks.")
    ] = None,
    date_order: Annotated[str | None, Option(metavar="dmy|mdy", help="How to read 01/02/2026.")] = None,
    decimal: Annotated[str | None, Option(metavar="MARK", help="The decimal mark, '.' or ','.")] = None,
    encoding: Annotated[str | None, Option(metavar="NAME", help="The file's code page, such as cp1250.")] = None,
) -> "NamedInstance":
    from schedlab.messages import say
    from schedlab.single.loading import read

    columns = assignments(column, "--column")
    named = read(
        file,
        format=format,
        setups=setups,
        columns=columns,
        start=start,
        unit=unit,
        date_order=date_order,
        decimal=decimal,
        encoding=encoding,
    )
    for note in named.notes:
        say(note)
    return named


def reads_instance(command: Callable[..., None]) -> Callable[..., None]:
    """Replace the command's first parameter, an instance, by FILE and the options for reading it."""
    file, *reading = inspect.signature(_read).parameters.values()
    own = list(inspect.signature(command).parameters.values())[1:]

    @functools.wraps(command)
    def with_instance(**arguments: Any) -> None:
        command(_read(**{parameter.name: arguments.pop(parameter.name) for parameter in (file, *reading)}), **arguments)

    parameters = [file, *own, *reading]
    with_instance.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    with_instance.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    del with_instance.__wrapped__
    return with_instance
