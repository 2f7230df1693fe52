"""Options that several commands share."""

import json
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from schedlab_instances.model.errors import InputError

SpecFile = Annotated[Path, Argument(metavar="SPEC.toml", help="The experiment's spec.")]
Folder = Annotated[Path, Argument(metavar="DIR/NAME", help="An experiment's folder.")]
Out = Annotated[Path, Option(metavar="DIR", help="Results go to DIR/NAME.")]
Workers = Annotated[int | None, Option(metavar="N", help="Workers to use; by default, every core.")]
Address = Annotated[
    str | None,
    Option(
        metavar="HOST:PORT",
        help="Run on this Ray cluster; 'auto' finds a local node's, and 'slurm' starts one in a Slurm job.",
    ),
]
Hosts = Annotated[str | None, Option(metavar="A,B,...", help="Run on these machines, which your ssh can log in to.")]
Quick = Annotated[bool, Option("--quick", help="Run the spec's [quick] form, as NAME-quick.")]
RetryFailed = Annotated[bool, Option("--retry-failed", help="Do failed runs again.")]
RedoChanged = Annotated[
    bool, Option("--redo-changed", help="Move to today's defaults and code, redoing the runs they change.")
]
Fetch = Annotated[bool, Option("--fetch", help="Download the public sets that the spec lacks, without asking.")]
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
