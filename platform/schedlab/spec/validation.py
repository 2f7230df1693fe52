"""pydantic's findings as messages that name the key."""

from collections.abc import Iterator
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError

from schedlab_instances.model.errors import InputError, suggest

Model = TypeVar("Model", bound=BaseModel)


def validate(model: type[Model], document: Any) -> Model:
    try:
        return model.model_validate(document)
    except ValidationError as error:
        # A misspelt key also shows as a missing one; the spelling is the cause.
        first = min(error.errors(), key=lambda finding: finding["type"] != "extra_forbidden")
    *path, last = first["loc"] or ("",)
    if first["type"] == "extra_forbidden":
        cause = f"unknown key '{last}'; {suggest(str(last), _owner(model, path).model_fields)}"
    elif first["type"] == "missing":
        cause = f"key '{last}' is missing"
    else:
        path.append(last)
        wanted = "must be a table" if first["type"] in ("model_type", "dict_type") else first["msg"]
        wanted = wanted.removeprefix("Value error, ").replace("Input should", "must").replace(" after validation", "")
        cause = f"{wanted[0].lower()}{wanted[1:]} (found {repr(first['input'])[:60]})"
    place = "".join(f" {part + 1}" if isinstance(part, int) else f", {part}" for part in path).strip(", ")
    raise InputError(f"{place}: {cause}" if place else cause)


def _owner(model: type[BaseModel], path: list[int | str]) -> type[BaseModel]:
    for part in path:
        if part in model.model_fields:
            model = next(_models_in(model.model_fields[str(part)].annotation), model)
    return model


def _models_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and not get_args(annotation) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from _models_in(argument)
