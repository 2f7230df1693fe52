"""An objective as people type it: `makespan`, or a weighted mix such as `tardiness=10,setup=1`."""

import re
from collections.abc import Mapping
from dataclasses import replace

from schedlab_instances.files.numbers import Exact, parse_number, require_few_decimals
from schedlab_instances.model.errors import InputError, located, suggest
from schedlab_instances.model.named_instance import NamedInstance
from schedlab_instances.model.scaling import rescale_mix
from schedlab_instances.problems.parallel.instance import Objective

_OTHER_WORDS = {"changeover": "setup", "changeovers": "setup", "setups": "setup", "cmax": "makespan"}


def parse_objective(text: str) -> dict[str, Exact]:
    """The weight of each term that is named."""
    weights: dict[str, Exact] = {}
    with located(f"objective '{text[:80]}'"):
        for part in re.split(r"[,;+]\s*(?=[^\W\d])", text):  # a comma before a digit is a decimal mark
            name, equals, weight = (piece.strip() for piece in part.partition("="))
            term = _OTHER_WORDS.get(name.lower(), name.lower())
            if term not in Objective._fields:
                raise InputError(f"unknown term '{name}'; {suggest(term, Objective._fields)}")
            if term in weights:
                raise InputError(f"{term} stands twice")
            weights[term] = require_few_decimals(parse_number(weight, _mark(weight))) if equals else 1
            if weights[term] < 0:
                raise InputError(f"the weight of {term} is negative")
        if not any(weights.values()):
            raise InputError("at least one term needs a positive weight")
    return weights


def _mark(weight: str) -> str:
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", weight):
        raise InputError(f"'{weight}' may hold a decimal mark or a thousands separator; write it without a comma")
    return "," if "," in weight else "."


def with_options(named: NamedInstance, options: Mapping[str, str]) -> NamedInstance:
    """The instance of a JSON or benchmark file, with another objective."""
    if others := sorted(options.keys() - {"objective"}):
        raise InputError(f"--{others[0]} applies to tables of jobs; of such options, this file takes --objective alone")
    weights, instance, units = parse_objective(options["objective"]), named.instance, named.units
    if weights.get("tardiness") and all(instance.due_window(job)[1] is None for job in range(instance.n)):
        raise InputError("the objective counts tardiness, but no job has a due date")
    objective, units = rescale_mix(instance.fields()["objective"], weights, units)
    return replace(named, instance=type(instance)(**instance.arrays() | {"objective": objective}), units=units)
