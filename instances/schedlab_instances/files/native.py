"""schedlab's own JSON format, one for all problems."""

import json
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from schedlab_instances.files.json_arrays import exact_or_refusal, read_array, sizes_of
from schedlab_instances.files.json_text import parse_json
from schedlab_instances.model.errors import InputError, suggest
from schedlab_instances.model.instance import Instance
from schedlab_instances.model.limits import check_size
from schedlab_instances.model.named_instance import Feature, NamedInstance
from schedlab_instances.model.scaling import as_written, build_exactly

FORMAT_VERSION = 1
_DESCRIPTIVE_KEYS = ("problem", "format_version", "name", "features", "jobs", "machines")


def read_native(text: str, stem: str, kinds: Mapping[str, type[Instance]]) -> NamedInstance:
    """`kinds` holds the instance class of each problem, by the problem's name."""
    document = parse_json(text, number=exact_or_refusal)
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
        if name not in values and field.default is None and not field.optional:
            raise InputError(f"key '{name}' is missing")
    sizes = sizes_of(values["processing"], fields["processing"].shape)
    check_size(sizes["n"], sizes["m"], full_setups=kind.stores("setup", values))
    values = {name: read_array(held, name, fields[name], sizes) for name, held in values.items()}
    instance, units = build_exactly(kind, values)
    jobs, machines = _names(document, "jobs", sizes["n"]), _names(document, "machines", sizes["m"])
    return NamedInstance(stem, instance, _features(document.get("features", {})), jobs, machines, units)


def write_native(named: NamedInstance) -> str:
    document = {
        "problem": named.instance.problem,
        "format_version": FORMAT_VERSION,
        "features": dict(named.features),
        "jobs": named.job_names,
        "machines": named.machine_names,
        **as_written(named),
    }
    entries = (f'  "{key}": {json.dumps(value, ensure_ascii=False)}' for key, value in document.items() if value)
    return "{\n" + ",\n".join(entries) + "\n}\n"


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
