"""Short names for configurations: the solver, and whatever tells it from the others."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import polars as pl

KEY = ["experiment", "problem", "solver", "params", "time_limit", "variant"]


@dataclass
class _Variant:
    number: int
    source: str | None
    sizes: set[int] = field(default_factory=set)


def settings_of(params: str, time_limit: float | None) -> dict[str, Any]:
    return {**json.loads(params), "time_limit": time_limit}


def show(value: Any) -> str:
    if isinstance(value, list):
        return f"[{' '.join(map(show, value))}]"
    if isinstance(value, bool) or value is None:
        return {True: "true", False: "false", None: "none"}[value]
    return f"{value:.12g}" if isinstance(value, float) else str(value)


def varying(settings: Iterable[dict[str, Any]]) -> list[str]:
    listed = list(settings)
    names = dict.fromkeys(name for one in listed for name in one)
    return [name for name in names if len({show(one.get(name)) for one in listed}) > 1]


def with_variants(cells: pl.DataFrame) -> pl.DataFrame:
    """Numbers, from 1, the different programs that ran under one name with the same parameters.

    A setting's hash covers the program, but also the instance's size. So hashes are compared size by size, and
    linked across sizes by the plan's `source`, or without one by their order.
    """
    name = KEY[:-1]
    settings = cells.select(*name, "n", "setting_hash", "source").unique(maintain_order=True)
    source_of = dict(settings.select("setting_hash", "source").drop_nulls().iter_rows())
    settings = settings.drop("source").unique(maintain_order=True)
    known: defaultdict[tuple[Any, ...], list[_Variant]] = defaultdict(list)
    numbers = []
    for *key, n, setting_hash in settings.iter_rows():
        variants, source = known[tuple(key)], source_of.get(setting_hash)
        fitting = [one for one in variants if source is not None and one.source == source]
        fitting += [one for one in variants if n not in one.sizes and None in (source, one.source)]
        if not fitting:
            variants.append(_Variant(len(variants) + 1, source))
        variant = fitting[0] if fitting else variants[-1]
        variant.sizes.add(n)
        variant.source = variant.source or source
        numbers.append(variant.number)
    numbered = settings.with_columns(variant=pl.Series(numbers, dtype=pl.Int64))
    return cells.join(numbered, on=settings.columns, nulls_equal=True, maintain_order="left")


def labelled(configurations: pl.DataFrame) -> pl.DataFrame:
    """Distinct rows of KEY, each with a `configuration` of its own."""
    rows = configurations.select(KEY).unique(maintain_order=True)
    families = defaultdict(list)
    for problem, solver, params, time_limit in rows.select("problem", "solver", "params", "time_limit").iter_rows():
        families[problem, solver].append(settings_of(params, time_limit))
    differing = {family: varying(members) for family, members in families.items()}
    several_problems = rows["problem"].n_unique() > 1
    labels = []
    for experiment, problem, solver, params, time_limit, variant in rows.iter_rows():
        settings = settings_of(params, time_limit)
        details = [f"{name}={show(settings.get(name))}" for name in differing[problem, solver]]
        prefix = (f"{experiment}: " if experiment else "") + (f"{problem}/" if several_problems else "")
        labels.append(" ".join([prefix + solver, *details]) + f" (variant {variant})" * (variant > 1))
    return rows.with_columns(configuration=pl.Series(_distinct(labels), dtype=pl.String))


def _distinct(labels: list[str]) -> list[str]:
    """Different values can print alike, as do 1 and "1", or reals that differ in the 13th digit."""
    seen: Counter[str] = Counter()
    distinct = []
    for label in labels:
        seen[label] += 1
        distinct.append(label if seen[label] == 1 else f"{label} ({seen[label]})")
    return distinct
