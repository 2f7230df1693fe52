"""Options that several commands share."""

import functools
import inspect
import json
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from schedlab_instances.model.errors import InputError

if TYPE_CHECKING:
    from schedlab_instances.model.named_instance import NamedInstance

SpecFile = Annotated[Path, Argument(metavar="SPEC.toml", help="The experiment's spec.")]
Folder = Annotated[Path, Argument(metavar="DIR/NAME", help="An experiment's folder.")]
Out = Annotated[Path, Option(metavar="DIR", help="Results go to DIR/NAME.")]
Workers = Annotated[int | None, Option(metavar="N", help="Workers to use; by default, every core.")]
Address = Annotated[
    str | None, Option(metavar="HOST:PORT", help="Run on this Ray cluster; 'auto' finds a local node's.")
]
RedoChanged = Annotated[
    bool, Option("--redo-changed", help="Redo runs stored by another version of the solver's code.")
]
Mlflow = Annotated[bool, Option("--mlflow/--no-mlflow", help="Show the experiment in MLflow.")]
Everything = Annotated[bool, Option("--all", help="Include stored runs that the latest spec does not plan.")]
Settings = Annotated[list[str] | None, Option("--set", metavar="KEY=VALUE", help="Set a parameter; may be repeated.")]


def assignments(texts: list[str] | None, option: str) -> dict[str, str]:
    for text in texts or ():
        if "=" not in text:
            raise InputError(f"{option} takes KEY=VALUE, not '{text}'")
    return {key.strip(): value.strip() for key, _, value in (text.partition("=") for text in texts or ())}


def settings(texts: list[str] | None) -> dict[str, Any]:
    return {key: _value(text) for key, text in assignments(texts, "--set").items()}


def _value(text: str) -> Any:
    if "," in text or text.startswith("["):
        return [_value(item.strip()) for item in text.replace("[", "").replace("]", "").split(",") if item.strip()]
    for parse in (int, float, lambda word: json.loads(word.lower() if word.isalpha() else word)):
        try:
            return parse(text)
        except (ValueError, RecursionError):
            continue
    return text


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
