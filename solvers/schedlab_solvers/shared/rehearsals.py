"""Tiny instances on which a solver is run once, so that it compiles before any clock starts."""

from collections.abc import Sequence
from functools import cache
from typing import Any

from schedlab_instances.generation import generate
from schedlab_instances.model.instance import Instance


def tiny_instance(like: Instance) -> Sequence[Any]:
    return tiny_instance_of(like.problem)


@cache
def tiny_instance_of(problem: str) -> Sequence[Any]:
    # Early due dates keep the cost above zero, so that no search stops before it has used every kernel.
    return (generate(problem, n=5, seed=1, settings={"tau": 0.8}).instance,)
