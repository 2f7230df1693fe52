"""schedlab's own JSON format, one for all problems."""

import json
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from schedlab_instances.files.json_text import parse_json
from schedlab_instances.files.numbers import require_few_decimals
from schedlab_instances.model.errors import InputError, located, suggest
from schedlab_instances.model.fields import Field
from schedlab_instances.model.instance import Instance
from schedlab_instances.model.limits import MAX_DECIMALS, MAX_MAGNITUDE, check_size
from schedlab_instances.model.named_instance import Feature, NamedInstance
from schedlab_instances.model.scaling import build_exactly, in_file_units

FORMAT_VERSION = 1
_DESCRIPTIVE_KEYS = ("problem", "format_version", "name", "features", "jobs", "machines")


def read_native(text: str, stem: str, kinds: Mapping[str, type[Instance]] | None = None) -> NamedInstance:
    """`kinds` holds the instance class of each problem, by the problem's name."""
    if kinds is None:
        from schedlab_instances.problems import KINDS

        kinds = KINDS
    document = parse_json(text)
    if not isinstance(document, dict) or not isinstance(document.get("problem"), str):
        raise InputError(f"key 'problem' is needed; choose from: {', '.join(kinds)}")
    if (version := document.get("format_version", FORMAT_VERSION)) != FORMAT_VERSION:
        raise InputError(f"format_version {version} needs a newer schedlab")
    if document["problem"] not in kinds:
        raise InputError(f"unknown problem '{document['problem']}'; {suggest(document['problem'], kinds)}")
    kind = kinds[document["problem"]]
    fields = kind.fields()
    for key in document:
        if key not in fields and key not in _DESCRIPTIVE_KEYS:
            raise InputError(f"unknown key '{key}'; {suggest(key, [*fields, *_DESCRIPTIVE_KEYS])}")
    values = {name: document[name] for name in fields if document.get(name) is not None}
    for name, field in fields.items():
        if name not in values and field.default is None:
            raise InputError(f"key '{name}' is missing")
    sizes = _sizes(values["processing"], fields["processing"].shape)
    for name, numbers in values.items():
        _check_numbers(numbers, [sizes[axis] for axis in fields[name].shape], name, fields[name])
    instance, units = build_exactly(kind, values)
    jobs, machines = _names(document, "jobs", sizes["n"]), _names(document, "machines", sizes["m"])
    return NamedInstance(stem, instance, _features(document.get("features", {})), jobs, machines, units)


def write_native(named: NamedInstance) -> str:
    if 10**MAX_DECIMALS % named.units.time_scale:
        raise InputError(f"its times need more than {MAX_DECIMALS} decimals; read it with a finer unit")
    document = {
        "problem": named.instance.problem,
        "format_version": FORMAT_VERSION,
        "features": dict(named.features),
        "jobs": named.job_names,
        "machines": named.machine_names,
        **{name: array.tolist() for name, array in in_file_units(named).items()},
    }
    entries = (f'  "{key}": {json.dumps(value, ensure_ascii=False)}' for key, value in document.items() if value)
    return "{\n" + ",\n".join(entries) + "\n}\n"


def _sizes(processing: Any, axes: str) -> dict[str, int]:
    sizes = {"m": 1}
    for axis in axes:
        if not isinstance(processing, list) or not processing:
            raise InputError(f"processing must be a non-empty list{' of lists' * (len(axes) - 1)} of numbers")
        sizes[axis], processing = len(processing), processing[0]
    check_size(sizes["n"], sizes["m"])
    return sizes


def _check_numbers(value: Any, shape: list[int], place: str, field: Field) -> None:
    if not isinstance(value, list) or len(value) != shape[0]:
        found = f"has {len(value)} entries" if isinstance(value, list) else "is not a list"
        raise InputError(f"{place} {found}, but {shape[0]} entries are needed")
    for index, item in enumerate(value):
        if len(shape) > 1:
            _check_numbers(item, shape[1:], f"{place}[{index}]", field)
        elif type(item) is not int or not 0 <= item <= MAX_MAGNITUDE:
            with located(f"{place}[{index}]"):
                _check_number(item, field)


def _check_number(item: Any, field: Field) -> None:
    if type(item) not in (int, Fraction):
        raise InputError(f"{json.dumps(item, default=float)[:40]} is not a number")
    if abs(item) > MAX_MAGNITUDE:
        raise InputError(f"the number is beyond the limit of {MAX_MAGNITUDE:.0e}")
    if item < 0 and not field.signed:
        raise InputError(f"{float(item):.12g} is negative")
    if not field.is_real:
        require_few_decimals(item)


def _names(document: dict[str, Any], key: str, count: int) -> tuple[str, ...] | None:
    names = document.get(key)
    if names is None:
        return None
    if not isinstance(names, list) or not len(names) == len(set(map(str, names))) == count:
        raise InputError(f"{key} must list {count} different names")
    return tuple(map(str, names))


def _features(features: Any) -> dict[str, Feature]:
    if not isinstance(features, dict) or not all(isinstance(v, int | Fraction | str) for v in features.values()):
        raise InputError("features must map names to numbers or text")
    return {key: float(value) if isinstance(value, Fraction) else value for key, value in features.items()}
