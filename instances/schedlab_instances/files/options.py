"""What a user may say about a file where its content leaves a doubt."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any

from schedlab_instances.model.errors import InputError, suggest


@dataclass(frozen=True)
class ReadOptions:
    format: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    # The rest applies to tables only.
    setups: Path | None = None
    columns: Mapping[str, str] = field(default_factory=dict)  # our name -> the file's header
    start: str | None = None
    unit: str | None = None
    date_order: str | None = None
    problem: str | None = None
    sheet: str | None = None
    layout: str | None = None
    due_at: str | None = None
    skip_hidden: bool = False
    of_problems: Mapping[str, str] = field(default_factory=dict)  # by the name of a ProblemOption

    def given_for_tables(self) -> list[str]:
        """The names of the options that are set, and that mean nothing for any other kind of file."""
        general = ("format", "encoding", "decimal", "problem", "of_problems")
        return [option.name for option in fields(self) if option.name not in general and getattr(self, option.name)]

    def further_files(self) -> list[Path]:
        named = [Path(text) for name, text in self.of_problems.items() if problem_options()[name].is_file]
        return [self.setups, *named] if self.setups else named


@dataclass(frozen=True)
class ProblemOption:
    """An option that a problem declares in the `options.toml` of its folder.

    These are data, so that the command line can list them without importing any problem.
    """

    name: str
    folder: str
    help: str
    metavar: str = "TEXT"
    separator: str = ","  # joins the items of a list, or of a repeated flag
    is_file: bool = False
    names_machines: bool = False  # columns headed by the listed names are times on those machines

    def text(self, value: Any, folder: Path) -> str:
        """The value as the command line would give it. A file is relative to `folder`."""
        if isinstance(value, Mapping):
            value = [f"{key}={item}" for key, item in value.items()]
        text = self.separator.join(map(str, value)) if isinstance(value, list | tuple) else str(value)
        return str(folder / text) if self.is_file else text


@cache
def problem_options() -> dict[str, ProblemOption]:
    options = {}
    for folder in sorted(files("schedlab_instances").joinpath("problems").iterdir(), key=lambda entry: entry.name):
        if (declaration := folder.joinpath("options.toml")).is_file():
            for name, entry in tomllib.loads(declaration.read_text(encoding="utf-8")).items():
                options[name] = ProblemOption(name, folder.name, **entry)
    return options


def problem_option_texts(values: Mapping[str, Any], folder: Path = Path()) -> dict[str, str]:
    """`ReadOptions.of_problems`, from the values of a command, a call or a spec. None stands for "not given"."""
    declared = problem_options()
    for name in values:
        if name not in declared:
            raise InputError(f"unknown option '{name}'; {suggest(name, declared)}")
    return {name: declared[name].text(value, folder) for name, value in values.items() if value is not None}


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")
