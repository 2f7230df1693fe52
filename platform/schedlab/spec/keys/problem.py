"""The `[problem]` table, for a problem that schedlab does not read, and the entries of its `instances`."""

from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Field

from schedlab.spec.keys.common import OneOrMore, Table
from schedlab_instances.problems import PROBLEMS


def _checker(value: Any) -> Any:
    is_command = isinstance(value, list) and value and all(isinstance(word, str) for word in value)
    if not is_command and not (isinstance(value, str) and ":" in value):
        raise ValueError('must be a command as a list of arguments, or "module:function"')
    return value


def _name(name: str) -> str:
    if name in PROBLEMS:
        raise ValueError("is one of schedlab's own problems, which need no [problem] table; choose another name")
    return name


class Problem(Table):
    name: Annotated[str, Field(min_length=1, max_length=100), AfterValidator(_name)] = "custom"
    objective: Literal["minimise", "maximise", "minimize", "maximize"] = "minimise"
    features: str | None = None
    checker: Annotated[Any, AfterValidator(_checker)] = None
    files: Annotated[list[str], OneOrMore] = []  # that the checker needs


class OpaqueEntry(Table):
    file: str | None = None
    text: Annotated[list[str], OneOrMore, Field(min_length=1)] | None = None
    arguments: Annotated[list[str], OneOrMore] = []
    name: Annotated[str, Field(min_length=1)] | None = None
    id: int | None = None
