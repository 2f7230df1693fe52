import pickle
import tracemalloc

import numpy as np
import pytest

import examples
from schedlab_instances.generation import generate
from schedlab_instances.model.checker import check, schedule_of
from schedlab_instances.model.deadlines import MissedDeadlinesError
from schedlab_instances.model.errors import InfeasibleScheduleError
from schedlab_instances.model.schedule import Schedule
from schedlab_instances.model.working_time import WorkingTime
from schedlab_instances.problems.parallel.instance import ParallelInstance
from schedlab_instances.writing import format_instance

SHOP = ParallelInstance.of(
    processing=[[4, 2], [None, 3]],
    initial_setup=[[1, 1], [0, 0]],
    release=[0, 2],
    breaks=[[[3, 10]], []],
    deadline=[None, 13],
)


def cost_tick_by_tick(instance, sequences):
    """The rules of the manual, with a clock that ticks."""
    terms = dict.fromkeys(instance.terms._fields, 0)
    for machine, jobs in enumerate(sequences):
        closed = {tick for start, end in instance.breaks[machine] for tick in range(start, end)}

        def after(time, work, closed=closed):
            while work:
                time, work = time + 1, work - (time not in closed)
            return time

        time = 0
        for at, job in enumerate(jobs):
            setup = instance.setup[machine, jobs[at - 1], job] if at else instance.initial_setup[machine, job]
            time = after(after(max(time, instance.release[job]), setup), instance.processing[machine, job])
            terms["tardiness"] += instance.weight[job] * max(0, time - instance.due[job])
            terms["completion"] += instance.weight[job] * time
            terms["setup"] += setup
        if jobs:
            terms["setup"] += instance.final_setup[machine, jobs[-1]]
            terms["makespan"] = max(terms["makespan"], after(time, instance.final_setup[machine, jobs[-1]]))
    return np.dot(instance.objective, list(terms.values()))


def test_the_checker_agrees_with_a_ticking_clock():
    random = np.random.RandomState(1)
    for seed in range(300):
        instance = examples.parallel(seed, 6)
        sequences = [[] for _ in range(instance.machines)]
        for job in random.permutation(6):
            sequences[random.choice(np.flatnonzero(instance.eligible[:, job]))].append(job)
        assert examples.cost_of(instance, sequences) == cost_tick_by_tick(instance, sequences)


@pytest.mark.parametrize(
    ("operations", "cause"),
    [
        ([(0, 1, 0, 4), (1, 1, 4, 7)], "machine 2 cannot do job 1"),
        ([(0, 0, 1, 12)], "job 2 is not scheduled"),
        ([(0, 0, 1, 12), (1, 0, 12, 14), (1, 1, 2, 5)], "job 2 is scheduled twice"),
        ([(0, 0, 1, 5), (1, 1, 2, 5)], "runs for 2 outside the breaks, not 4"),
        ([(0, 0, 1, 12), (1, 1, 1, 4)], "before 2"),
        ([(1, 0, 2, 11), (0, 0, 11, 15)], "before 3"),
        ([(0, 0, 1, 12), (1, 0, 12, 14)], "job 2 ends at 14, after its deadline 13"),
    ],
)
def test_each_rule_is_enforced(operations, cause):
    with pytest.raises(InfeasibleScheduleError, match=cause):
        check(SHOP, Schedule(*np.array(operations).T))


def test_one_sequence_sends_each_job_to_where_it_ends_first():
    assert np.transpose(schedule_of(SHOP, [0, 1])).tolist() == [[0, 0, 1, 12], [1, 1, 2, 5]]


def test_a_job_whose_setup_ends_with_the_shift_starts_with_the_next():
    assert np.transpose(schedule_of(SHOP, [[1, 0], []])).tolist() == [[1, 0, 10, 12], [0, 0, 12, 16]]


def test_every_missed_deadline_is_named():
    late = ParallelInstance.of(processing=[[2, 2, 2]], deadline=[1, None, 5])
    with pytest.raises(MissedDeadlinesError) as caught:
        examples.cost_of(late, [0, 1, 2])
    assert pickle.loads(pickle.dumps(caught.value)).misses == ((0, 2, 1), (2, 6, 5))


def test_breaks_merge_and_split_the_work():
    working = WorkingTime([(8, 9), (2, 4), (3, 5), (7, 7)])
    assert working.breaks == [(2, 5), (8, 9)]
    assert (working.stretches(1, 10), working.stretches(3, 8)) == ([(1, 2), (5, 8), (9, 10)], [(5, 8)])


def test_families_stay_small_until_the_full_setups_are_asked_for():
    tracemalloc.start()
    named = generate("parallel", 1000, 1, {"machines": 10, "families": 8})
    copy = pickle.loads(pickle.dumps(named.instance))
    assert copy.content_hash() == named.instance.content_hash()
    assert len(format_instance(named) + repr(copy)) < 10**6
    check(copy, schedule_of(copy, range(1000)))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1000 * 1000 * 8  # one machine's full matrix


def test_the_full_setups_are_those_of_the_families():
    instance = ParallelInstance.of(
        processing=[[1, 1, 1]] * 2, family=[0, 1, 0], family_setup=[[[1, 5], [7, 0]]], job_setup=[0, 0, 10]
    )
    assert instance.setup.tolist() == [[[0, 5, 11], [7, 0, 17], [1, 5, 0]]] * 2
    assert instance.spelt_out().arrays()["setup"].tolist() == instance.setup.tolist()


def test_generated_shifts_cover_any_sequence_and_deadlines_can_be_met():
    instance = generate("parallel", 30, 2, {"shift": 480, "releases": 0.5, "deadlines": 0.5}).instance
    assert schedule_of(instance, [range(30), [], []]).end.max() <= instance.breaks[0, -1, 0]
    assert examples.cost_of(instance, np.argsort(instance.release + instance.due, kind="stable")) >= 0
