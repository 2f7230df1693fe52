"""A kick gives a permutation, and wakes the jobs whose surroundings it changed."""

from itertools import pairwise

import numpy as np
import pytest

import examples
from schedlab_instances.generation import generate
from schedlab_solvers.sequencing.kicks import exchange_at_random, graft
from schedlab_solvers.sequencing.worklist import clear
from schedlab_solvers.shared.rng import new_stream
from schedlab_solvers.tardiness.auto.problem import Tardiness


def trials(n, kick):
    instance = generate("tardiness", n, 1, {}).instance
    search = Tardiness(instance).whole().new_search(examples.request(instance, "auto")[1].params, new_stream(n))
    for _ in range(200):
        clear(search.worklist)
        kick(search)
        assert sorted(search.trial[1:-1]) == list(range(n))
        assert search.trial[0] == search.trial[-1] == n
        yield search.trial.tolist(), search.worklist.waiting


@pytest.mark.parametrize("n", [2, 3, 30])
def test_an_exchange_wakes_both_ends_of_every_new_arc(n):
    for trial, is_awake in trials(n, exchange_at_random):
        new_arcs = set(pairwise(trial)) - set(pairwise([n, *range(n), n]))
        assert new_arcs
        assert all(is_awake[tail] and is_awake[head] for tail, head in new_arcs)


@pytest.mark.parametrize("n", [2, 3, 30])
def test_a_graft_keeps_a_stretch_of_the_donor_in_place_and_the_other_jobs_in_order(n):
    donor = np.random.RandomState(n).permutation(n).tolist()
    stretches = [(first, stop) for first in range(n) for stop in range(first + 1, n + 1)]
    children = set()
    for first, stop in stretches:
        others = [job for job in range(n) if job not in donor[first:stop]]
        children.add((*others[:first], *donor[first:stop], *others[first:]))
    for trial, is_awake in trials(n, lambda search: graft(search, np.array(donor))):
        assert tuple(trial[1:-1]) in children
        new_arcs = set(pairwise(trial)) - set(pairwise([n, *range(n), n])) - set(pairwise(donor))
        assert all(is_awake[tail] and is_awake[head] for tail, head in new_arcs)
