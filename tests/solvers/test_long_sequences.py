"""The parts of `auto` that serve long sequences, on short ones with a small `window`."""

from dataclasses import replace
from itertools import pairwise
from threading import Barrier

import numpy as np
import pytest

import examples
from schedlab_instances.generation import generate
from schedlab_instances.model.checker import check
from schedlab_solvers.due_windows.auto.problem import DueWindows
from schedlab_solvers.fan_out import stages, with_threads
from schedlab_solvers.orders.auto.common_sequence import CommonSequence
from schedlab_solvers.sequencing.line import whole_setups
from schedlab_solvers.sequencing.relaxation import Relaxed, reinsert_all
from schedlab_solvers.sequencing.search import new_search
from schedlab_solvers.sequencing.windows import spans
from schedlab_solvers.shared.clock import start_clock
from schedlab_solvers.shared.records import records
from schedlab_solvers.shared.rng import new_stream
from schedlab_solvers.shared.threads import in_threads
from schedlab_solvers.tardiness.auto.problem import Tardiness
from schedlab_solvers.tardiness.pricing import timeline

PROBLEMS = {
    "tardiness": Tardiness,
    "due-windows": DueWindows,
    "orders": lambda instance: CommonSequence(instance, start_clock(None)),
}


def search(instance, threads=1, **settings):
    """The search alone, as the checker finds it."""
    solver, request = examples.request(instance, "auto", **settings)
    outcome = solver.solve(replace(request, params={**request.params, "proof": 0}, threads=threads))
    assert check(instance, outcome.schedule) == outcome.objective == outcome.trace[-1][1]
    return outcome


@pytest.mark.parametrize("seed", range(12))
def test_the_relaxation_moves_a_job_to_its_best_place(seed):
    random, n, machines, start = np.random.RandomState(seed), 9, 1 + seed % 3, 5
    opens, duration = random.randint(0, 60, n), random.randint(0, 12, (n, machines))
    weights = {name: random.randint(0, 5, n) for name in ("earliness", "tardiness")}
    jobs = records(n, opens=opens, closes=opens + random.randint(0, 9, n), **weights)
    relaxed, sequence = Relaxed(jobs, duration.ravel(), np.zeros(machines, int)), random.permutation(n)

    def cost(order):
        ends, dates = start + duration[order].cumsum(axis=0).max(axis=1), jobs[order]
        early, late = np.maximum(dates["opens"] - ends, 0), np.maximum(ends - dates["closes"], 0)
        return dates["earliness"] @ early + dates["tardiness"] @ late

    for job in range(n):
        before, least = cost(sequence), min(cost(np.insert(sequence[sequence != job], at, job)) for at in range(n))
        gain = reinsert_all(relaxed, sequence, np.array([job]), start, False, start_clock(None))
        assert cost(sequence) == before - gain == least


def test_a_sliding_relaxation_reports_its_gain_and_finds_more_around_a_common_due_date():
    random, n, due = np.random.RandomState(1), 30, 1000
    duration, early, late = random.randint(1, 20, (3, n))
    relaxed = Relaxed(records(n, opens=due, closes=due, earliness=early, tardiness=late), duration, np.zeros(1, int))

    def cost(order, start):
        lateness = start + duration[order].cumsum() - due
        return np.maximum(late[order] * lateness, -early[order] * lateness).sum()

    fixed, sliding, start = np.arange(n), np.arange(n), due - 50
    gains = [
        reinsert_all(relaxed, order, np.arange(n), start, slides, start_clock(None))
        for order, slides in ((fixed, False), (sliding, True))
    ]
    assert cost(np.arange(n), start) - gains[1] in {cost(sliding, other) for other in range(due)}
    assert gains[1] > gains[0]


@pytest.mark.parametrize("number", range(6))
def test_the_windows_of_a_pass_share_no_arc_and_cover_nearly_all(number):
    windows = spans(200, {"window": 20}, number, new_stream(number))
    assert all(later.start == earlier.stop + 1 for earlier, later in pairwise(windows))
    assert windows[0].start <= 2 and 198 <= windows[-1].stop <= 200


@pytest.mark.parametrize("problem", PROBLEMS)
@pytest.mark.parametrize("seed", range(6))
def test_a_problem_costs_a_sequence_as_the_checker_does(problem, seed):
    instance, sequence = examples.BY_PROBLEM[problem](seed, 15), np.random.RandomState(seed).permutation(15)
    assert PROBLEMS[problem](instance).cost(sequence) == examples.cost_of(instance, sequence)


@pytest.mark.parametrize("seed", range(4))
def test_a_window_is_exact_while_all_later_jobs_are_late(seed):
    instance, random = generate("tardiness", 20, seed, {"tau": 0.9, "R": 0.2}).instance, np.random.RandomState(seed)
    sequence = random.permutation(20)
    line, order = Tardiness(instance).window(sequence, 3, 12).line, random.permutation(9)
    before, changed = timeline.refresh(line, 1), np.concatenate([sequence[:3], sequence[3:12][order], sequence[12:]])
    line.job[1:-1] = order
    true_change = examples.cost_of(instance, changed) - examples.cost_of(instance, sequence)
    assert timeline.refresh(line, 1) - before == true_change


def test_a_long_window_keeps_the_pauses_and_so_the_cost_of_its_jobs():
    instance = generate("due-windows", 120, 1, {"R": 2}).instance
    problem, sequence = DueWindows(instance), np.argsort(instance.window_start)
    line = problem.window(sequence, 0, 120).line
    assert line.jobs["processing"].sum() > instance.processing.sum()
    assert timeline.refresh(line, 1) == problem.cost(sequence)


def test_successor_lists_hold_the_cheapest_setups_in_order():
    instance = generate("tardiness", 30, 1, {}).instance
    line, (_, request) = Tardiness(instance).whole().line, examples.request(instance, "auto", successors=7)
    for job, row in enumerate(new_search(line, request.params, new_stream(1)).successors.reshape(31, 7)):
        assert (
            row["setup"].tolist() == line.setup[job, row["job"]].tolist() == sorted(np.delete(line.setup[job], job))[:7]
        )
        assert len({job, *row["job"]}) == 8


@pytest.mark.parametrize("problem", PROBLEMS)
@pytest.mark.parametrize("seed", range(4))
def test_windows_come_close_to_the_search_of_the_whole_and_repeat_themselves(problem, seed):
    instance = (
        examples.BY_PROBLEM[problem](seed, 34) if seed % 2 else generate(problem, 34, seed, {"tau": 0.7}).instance
    )
    first, second = (search(instance, window=10, rounds=1) for _ in range(2))
    assert np.array_equal(first.schedule, second.schedule)
    if seed % 2 == 0:
        assert first.objective <= 1.15 * search(instance, rounds=1, population=2).objective


def test_many_orders_do_better_with_a_sequence_per_machine():
    instance = generate("orders", 42, 1, {}).instance
    common, separate = (search(instance, separate=share, rounds=1, population=2) for share in (0, 0.8))
    assert len({tuple(lane) for lane in common.schedule.job.reshape(5, 42)}) == 1
    assert separate.objective < 0.8 * common.objective


@pytest.mark.parametrize("problem", PROBLEMS)
@pytest.mark.parametrize("window", [10, 100])
def test_threads_give_a_checked_schedule_about_as_good(problem, window):
    instance = generate(problem, 32, 1, {"tau": 0.7}).instance
    alone, together = (search(instance, threads, window=window, rounds=1, population=3) for threads in (1, 3))
    assert together.objective <= 1.15 * alone.objective


def test_tasks_really_run_at_the_same_time():
    assert sorted(in_threads([Barrier(3, timeout=60).wait] * 6, 3)) == [0, 0, 1, 1, 2, 2]


def test_workers_become_threads_only_under_a_time_limit():
    instance = examples.tardiness(1, 5)
    limited, free = examples.request(instance, "auto", time_limit=1), examples.request(instance, "auto")
    assert [with_threads(*asked, 4).threads for asked in (limited, free)] == [4, 1]
    assert stages(*limited, 4) == []


@pytest.mark.parametrize(("problem", "name"), [("tardiness", "ils-rvnd-fast"), ("due-windows", "gtspr")])
def test_a_limit_that_ends_during_the_copy_of_the_setups_gives_the_order_by_date(problem, name):
    instance = generate(problem, 300, 1, {}).instance
    assert whole_setups(instance.setup, 0, start_clock(1e-9)) is None
    dates = instance.due if problem == "tardiness" else instance.window_start
    assert (np.diff(dates[examples.solve(instance, name, time_limit=1e-9).schedule.job]) >= 0).all()
