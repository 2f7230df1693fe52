import pickle

import numpy as np
import pytest

import examples
from schedlab_instances.model.checker import check, schedule_of
from schedlab_instances.model.errors import InfeasibleScheduleError, InputError
from schedlab_instances.model.schedule import Schedule
from schedlab_instances.problems.acceptance.instance import AcceptanceInstance
from schedlab_instances.problems.orders.instance import OrdersInstance
from schedlab_instances.problems.tardiness.instance import TardinessInstance

TWO_JOBS = TardinessInstance.of(
    processing=[3, 4], due=[2, 20], weight=[5, 1], setup=[[0, 2], [1, 0]], initial_setup=[1, 0]
)
LATE_RELEASE = AcceptanceInstance.of(
    processing=[2], release=[5], due=[8], deadline=[10], revenue=[3], weight=[2], initial_setup=[1]
)


def schedule(*operations):
    return Schedule(*np.array(operations).reshape(-1, 4).T)


def test_tardiness_is_weighted():
    assert check(TWO_JOBS, schedule((0, 0, 1, 4), (1, 0, 6, 10))) == 10


@pytest.mark.parametrize(
    ("instance", "operations", "cause"),
    [
        (TWO_JOBS, [(0, 0, 0, 3), (1, 0, 6, 10)], "job 1 starts at 0"),
        (TWO_JOBS, [(0, 0, 1, 4), (1, 0, 5, 9)], "job 2 starts at 5"),
        (TWO_JOBS, [(0, 0, 1, 4), (1, 0, 6, 9)], "runs for 3, not 4"),
        (TWO_JOBS, [(0, 0, 1, 4)], "job 2 is not scheduled"),
        (TWO_JOBS, [(0, 0, 1, 4), (0, 0, 6, 9)], "twice"),
        (TWO_JOBS, [(2, 0, 1, 4)], "no job 3"),
        (TWO_JOBS, [(0, 1, 1, 4)], "no machine 2"),
        (LATE_RELEASE, [(0, 0, 5, 7)], "before 6"),  # the setup waits for the release
        (LATE_RELEASE, [(0, 0, 9, 11)], "deadline"),
    ],
)
def test_each_rule_is_enforced(instance, operations, cause):
    with pytest.raises(InfeasibleScheduleError, match=cause):
        check(instance, schedule(*operations))


def test_revenue_falls_to_zero_and_no_further():
    assert [check(LATE_RELEASE, schedule((0, 0, end - 2, end))) for end in (8, 9, 10)] == [3, 1, 0]


def test_an_order_ends_with_its_last_machine():
    instance = OrdersInstance.of(processing=[[1, 1], [5, 1]], due=[0, 0])
    assert check(instance, schedule_of(instance, [[0, 1], [1, 0]])) == 6 + 2


@pytest.mark.parametrize("problem", examples.BY_PROBLEM)
def test_a_copy_is_read_only_and_has_the_same_hash(problem):
    instance = examples.BY_PROBLEM[problem](1, 5)
    copy = pickle.loads(pickle.dumps(instance))
    assert copy.content_hash() == instance.content_hash() != examples.BY_PROBLEM[problem](2, 5).content_hash()
    assert not any(array.flags.writeable for array in copy.arrays().values())


@pytest.mark.parametrize(
    ("arrays", "cause"),
    [
        ({"processing": [10**13]}, "beyond the limit"),
        ({"processing": [10**12], "due": [10**12]}, "horizon"),
        ({"processing": [10**9], "weight": [10**9]}, r"2\^53"),
        ({"processing": [1.5]}, "whole number"),
        ({"processing": [1] * 5001}, "5,000"),
    ],
)
def test_nothing_that_could_overflow_becomes_an_instance(arrays, cause):
    with pytest.raises(InputError, match=cause):
        TardinessInstance.of(**{"due": [0]} | arrays)
