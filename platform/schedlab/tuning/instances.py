"""Training and held-out instances, and the stream of (instance, seed) pairs, all stratified."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from schedlab.runs.run import Subject
from schedlab_instances.model.errors import InputError, suggest

_FIRST_SEED = 1_000_000  # far from the small seeds of sweeps and of the held-out test


def stratified(
    subjects: Sequence[Subject], features: Sequence[str] | None, random: np.random.RandomState
) -> list[Subject]:
    """A random order in which every stretch holds each stratum in about its share. By default, strata are sizes."""
    described = [{**subject.named.features, "n": subject.named.instance.n} for subject in subjects]
    known = {name for one in described for name in one}
    for name in set(features or ()) - known:
        raise InputError(f"tune, stratify: the instances have no feature '{name}'; {suggest(name, known)}")
    strata = defaultdict(list)
    for subject, one in zip(subjects, described, strict=True):
        strata[tuple(one.get(name) for name in (["n"] if features is None else features))].append(subject)
    places = []
    for members in strata.values():
        offset = random.random_sample()
        places += [
            ((place + offset) / len(members), members[index])
            for place, index in enumerate(random.permutation(len(members)))
        ]
    return [subject for _, subject in sorted(places, key=lambda place: place[0])]


def hold_out(ordered: list[Subject], share: float) -> tuple[list[Subject], list[Subject]]:
    """Training and held-out instances, from a stratified order. Copies of an instance count once."""
    distinct = list({subject.content_hash: subject for subject in ordered}.values())
    if len(distinct) < 2:
        raise InputError("tune: one instance cannot be both tuned on and held out; give more, or set holdout = 0")
    count = min(max(round(share * len(distinct)), min(2, len(distinct) - 1)), len(distinct) - 1)
    return distinct[count:], distinct[:count]


def pair(training: Sequence[Subject], number: int, tuning_seed: int) -> tuple[Subject, int]:
    return training[number % len(training)], _FIRST_SEED * (tuning_seed + 1) + number
