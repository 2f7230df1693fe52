"""Seeded random instances."""

import hashlib
import json
from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np

from schedlab_instances.model.errors import InputError
from schedlab_instances.model.limits import MAX_GENERATED, MAX_SETUPS, check_size
from schedlab_instances.model.named_instance import NamedInstance
from schedlab_instances.model.parameters import Params, configure
from schedlab_instances.problems import find_problem


def generate(problem: str, n: int, seed: int, settings: Params) -> NamedInstance:
    """The same arguments give the same instance everywhere. Its name lists the settings that are not defaults."""
    definition = find_problem(problem)
    options = configure(definition.generator_options, settings)
    check_size(n, options.get("machines", 1), full_setups=definition.kind.stores("setup", {}))
    defaults = configure(definition.generator_options, {})
    changed = {key: value for key, value in options.items() if value != defaults[key]}
    # Instances that differ in a setting are drawn independently, as a designed experiment needs.
    digest = hashlib.sha256(json.dumps([problem, n, seed, changed], sort_keys=True).encode()).digest()
    random = np.random.RandomState(np.frombuffer(digest, "<u4"))
    name = "-".join([problem, f"n{n}", *(f"{key}{value}" for key, value in changed.items()), f"s{seed}"])
    return NamedInstance(name, definition.generate(random, n, options), options)


def generate_design(
    problem: str, sizes: Sequence[int], seeds: Sequence[int], levels: Params
) -> Iterator[NamedInstance]:
    """One instance for each size, seed and combination of settings. A list holds a setting's levels."""
    listed = {name: value if isinstance(value, list) else [value] for name, value in levels.items()}
    combinations = [dict(zip(listed, values, strict=True)) for values in product(*listed.values())]
    count = len(sizes) * len(combinations) * len(seeds)
    if not 1 <= count <= MAX_GENERATED:
        raise InputError(f"the design has {count:,} instances; it may have 1 to {MAX_GENERATED:,}")
    setups = 0
    for n, settings, seed in product(sizes, combinations, seeds):
        named = generate(problem, n, seed, settings)
        setups += sum(array.size for array in named.instance.arrays().values())
        if setups > 5 * MAX_SETUPS:
            raise InputError(f"the design holds more than {5 * MAX_SETUPS:,} setup times; split it")
        yield named
