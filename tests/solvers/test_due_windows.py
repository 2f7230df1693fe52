from itertools import pairwise

import numpy as np
import pytest
from scipy.optimize import linprog

import examples
from schedlab_instances.catalogue.reference_tables import read_references
from schedlab_instances.generation import generate
from schedlab_instances.model.checker import check
from schedlab_instances.model.schedule import Schedule
from schedlab_instances.problems.due_windows.instance import DueWindowsInstance
from schedlab_instances.reading import read_instance
from schedlab_solvers.due_windows.construction import construct
from schedlab_solvers.due_windows.gtspr import descents, neighbourhoods
from schedlab_solvers.due_windows.gtspr.elite import Elite, shared_arcs
from schedlab_solvers.due_windows.gtspr.relinking import with_pair
from schedlab_solvers.due_windows.gtspr.tabu_list import Tabu, is_tabu, tabu_arc
from schedlab_solvers.due_windows.gtspr.walker import new_walker
from schedlab_solvers.due_windows.timing import new_timer, time_sequence, to_schedule
from schedlab_solvers.sequencing.exchange import Exchange, apply, insertion, swap
from schedlab_solvers.shared.clock import start_clock
from schedlab_solvers.shared.rng import new_stream


def timing_lp(instance):
    """The least cost of the jobs in file order; the variables are ends, earliness and tardiness."""
    n, one, zero = instance.n, np.eye(instance.n), np.zeros((instance.n, instance.n))
    gaps = instance.processing + np.append(0, instance.setup.diagonal(1))
    rows = np.block([[np.eye(n, k=-1) - one, zero, zero], [-one, -one, zero], [one, zero, -one]])
    costs = np.concatenate([np.zeros(n), instance.earliness_weight, instance.tardiness_weight])
    return linprog(costs, rows, np.concatenate([-gaps, -instance.window_start, instance.window_end])).fun


def walker_at(instance, patience=0):
    walker = new_walker(
        new_timer(instance), np.pad(instance.setup, (0, 1)), False, new_stream(1), start_clock(None), patience
    )
    walker.go_to(np.arange(instance.n))
    return walker


@pytest.mark.parametrize("seed", range(40))
def test_timing_is_as_good_as_the_linear_programs(seed):
    instance = examples.due_windows(seed, 1 + seed)
    timer, sequence = new_timer(instance), np.arange(instance.n)
    fast = time_sequence(timer, sequence)
    assert fast == check(instance, to_schedule(instance, timer, sequence)) == examples.cost_of(instance, sequence)
    assert fast == pytest.approx(timing_lp(instance))


def test_waiting_costs_400_instead_of_430_as_in_the_papers_introduction():
    dates = [30, 35]  # the paper's, less the 20 units before its machine is free
    instance = DueWindowsInstance.of(
        processing=[15, 25], window_start=dates, window_end=dates, earliness_weight=[22, 2], tardiness_weight=[100, 20]
    )
    assert check(instance, Schedule.on_one_machine(np.arange(2), np.array([15, 40]), instance.processing)) == 430
    assert time_sequence(new_timer(instance), np.arange(2)) == 400


def test_the_papers_examples_of_tabu_arcs_shared_arcs_and_relinking():
    job = np.array([0, 5, 3, 2, 1, 4, 0])
    assert tabu_arc(job, swap(1, 4)) == tabu_arc(job, insertion(1, 1, 5)) == (5, 3)
    assert tabu_arc(job, insertion(4, 1, 1)) == (2, 1)
    guide, base = np.array([5, 3, 2, 1, 4, 6]) - 1, np.array([2, 6, 5, 1, 4, 3]) - 1
    assert shared_arcs(np.array([1, 4, 3, 2, 5, 6]) - 1, guide) == pytest.approx(0.4)
    assert with_pair(base, guide, 0).tolist() == with_pair(base, guide, 1).tolist() == guide.tolist()


def test_the_elite_takes_a_new_best_or_a_different_sequence():
    elite, start = Elite(size=2, diversity=0.4), np.arange(6)
    offers = [(10, start), (11, np.roll(start, 1)), (12, start[::-1].copy()), (9, np.roll(start, 1))]
    assert [elite.consider(*offer) is not None for offer in offers] == [True, False, True, True]
    assert [member.cost for member in elite.members] == [9, 10]


def test_a_tabu_move_is_made_only_by_aspiration():
    walker = walker_at(generate("due-windows", 8, 1, {}).instance)
    job, until = walker.line.job, np.zeros(walker.line.setup.shape, int)

    def best(aspiration):
        return neighbourhoods.best_neighbour(walker, neighbourhoods.SWAP, 2**62, Tabu(until, 1, aspiration, True))

    free = best(0)
    until[job[free.first], job[free.stop]] = 1
    assert best(0) != free == best(2**62)


@pytest.mark.parametrize("any_arc", [False, True])
def test_both_tabu_rules_bar_the_reverse_move_and_only_one_bars_every_move_that_creates_the_arc(any_arc):
    moves = [Exchange(*move) for move in examples.moves(6) if min(move[1] - move[0], move[3] - move[2]) == 1]
    start, allowed_to_create = np.array([6, *range(6), 6]), 0
    for move in moves:
        job, until = start.copy(), np.zeros((7, 7), int)
        arc = tabu_arc(job, move)
        until[arc] = 1
        apply(job, move)
        for following in moves:
            result = job.copy()
            apply(result, following)
            barred, creates = is_tabu(job, following, Tabu(until, 1, 0, any_arc)), arc in pairwise(result)
            assert barred or not np.array_equal(result, start)
            assert creates or not barred
            allowed_to_create += creates and not barred
    assert (allowed_to_create == 0) == any_arc


def test_gamma_zero_builds_the_earliest_window_order():
    instance, sequence = generate("due-windows", 20, 1, {}).instance, np.arange(20)
    construct(new_timer(instance).jobs, new_stream(1), sequence, 0.0, start_clock(None))
    assert (np.diff(instance.window_start[sequence]) >= 0).all()


def test_vnd2_ends_where_no_move_improves_and_vnd3_keeps_pinned_jobs():
    instance = generate("due-windows", 10, 2, {}).instance
    pinned, free = walker_at(instance, 30), walker_at(instance, 30)
    pinned.pin(np.arange(10) == 3)
    descents.vnd3(pinned)
    assert pinned.line.job[4] == 3
    descents.vnd2(free)
    sequence = free.line.job[1:-1].tolist()
    assert min(examples.cost_of(instance, examples.moved(sequence, cuts)) for cuts in examples.moves(10)) >= free.cost


@pytest.mark.parametrize("seed", range(4))
def test_gtspr_takes_the_same_path_with_timing_from_scratch(seed):
    instance = generate("due-windows", 18, seed, {}).instance if seed % 2 else examples.due_windows(seed, 18)
    fast, slow = (examples.solve(instance, "gtspr", grasp_iterations=2, timing=how) for how in ("bounded", "scratch"))
    assert np.array_equal(fast.schedule, slow.schedule)
    assert [fast.counters[name] for name in ("moves", "tabu_iterations")] == [
        slow.counters[name] for name in ("moves", "tabu_iterations")
    ]
    assert fast.counters["grasp_objective"] >= fast.counters["tabu_objective"] >= fast.counters["relinking_objective"]


@pytest.mark.parametrize("seed", range(10))
def test_heuristics_find_the_optimum_of_six_jobs(seed):
    instance = examples.due_windows(seed, 6)
    assert (
        examples.solve(instance, "auto", proof=0).objective
        == examples.solve(instance, "gtspr").objective
        == examples.least_cost(instance)
    )


@pytest.mark.public_data
def test_auto_reaches_the_optima_of_twelve_jobs(public_data):
    references = read_references(public_data / "reference/gomes-jr.csv")
    for path in sorted(public_data.glob("gomes-jr/INST12*")):
        assert examples.solve(read_instance(path).instance, "auto", proof=0).objective == references[path.stem].value
