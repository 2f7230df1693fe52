"""What the platform expects of every built-in solver."""

import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

import examples
from harness import ROOT
from schedlab_instances.generation import generate
from schedlab_solvers.fan_out import join, stages
from schedlab_solvers.registry import solver_names

ALL = [(problem, name) for problem, names in solver_names().items() for name in names]


@pytest.mark.parametrize(("problem", "name"), ALL)
@pytest.mark.parametrize("n", [1, 2, 4])
def test_tiny_instances_are_solved_alike_twice(problem, name, n):
    instance = examples.BY_PROBLEM[problem](n, n)
    first, second = (examples.solve(instance, name, seed=7) for _ in range(2))
    assert np.array_equal(first.schedule, second.schedule)
    values = [value for _, value in first.trace]
    assert values == sorted(values, reverse=not instance.maximise)
    assert values[-1] == pytest.approx(first.objective)


@pytest.mark.parametrize(("problem", "name"), ALL)
def test_a_limit_that_is_over_at_once_still_gives_a_schedule(problem, name):
    outcome = examples.solve(generate(problem, 12, 1, {"tau": 0.7}).instance, name, time_limit=1e-9)
    assert len(outcome.schedule.job) > 0
    assert not outcome.optimal


@pytest.mark.parametrize("problem", ["tardiness", "due-windows", "orders", "parallel"])
def test_times_near_the_limit_do_not_overflow(problem):
    small, large = (examples.BY_PROBLEM[problem](5, 4, scale) for scale in (1, 10**9))
    assert examples.solve(large, "auto").objective == 10**9 * examples.least_cost(small)


@pytest.mark.parametrize(
    ("problem", "name"), [("tardiness", "ils-rvnd"), ("tardiness", "ils-rvnd-fast"), ("acceptance", "ils-oas")]
)
@pytest.mark.parametrize("tau", [0.2, 0.6])
def test_restarts_give_the_same_result_however_they_are_split(problem, name, tau):
    instance = generate(problem, 14, 3, {"tau": tau}).instance
    solver, request = examples.request(instance, name, restarts=7, iterations=2)
    whole, parts = solver.solve(request), []
    for stage in stages(solver, request, workers=3):
        learned = parts[-1][1].learned if parts else None
        parts += [(0.0, solver.solve(replace(request, restarts=restarts, learned=learned))) for restarts in stage]
    joined = join(parts, instance.maximise)
    assert len(parts) >= 3
    assert np.array_equal(joined.schedule, whole.schedule)
    assert joined.counters == whole.counters


@pytest.mark.slow
def test_nothing_compiles_or_loads_after_the_warm_up():
    script = """
import sys
from itertools import product
import numba.core.dispatcher as dispatcher
import examples
from schedlab_instances.generation import generate
from schedlab_solvers.compilation import warm_up
from schedlab_solvers.registry import solver_names

OBJECTIVES = ("makespan", "tardiness")
original, seen = dispatcher.Dispatcher._compile_for_args, []
late = []
dispatcher.Dispatcher._compile_for_args = lambda self, *a, **k: seen.append(self) or original(self, *a, **k)
for problem, names in solver_names().items():
    for name in names:
        shapes = [(18, {"tau": 0.1}), (70, {"tau": 0.7})] + [(130, {})] * (name == "auto")
        if problem == "tardiness":  # a proof without setups has kernels of its own
            shapes += [(18, {"tau": 0.5, "max_setup": 0})]
        if problem == "parallel":  # each of its searches has a warm-up of its own
            shapes += [(n, {"machines": m, "objective": o}) for n, m, o in product((9, 30), (1, 2), OBJECTIVES)]
            shapes += [(30, {"unrelated": False, "max_setup": 0})]
        for n, settings in shapes:
            instance = generate(problem, n, 2, settings).instance
            solver, request = examples.request(instance, name, time_limit=0.3)
            warm_up(solver, instance)
            seen.clear()
            solver.solve(request)
            late += [(problem, name, n, kernel) for kernel in seen]
assert not late, late
"""
    done = subprocess.run([sys.executable, "-c", script], cwd=ROOT / "tests/support", capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


@pytest.mark.slow
@pytest.mark.parametrize("problem", ["tardiness", "due-windows", "orders", "acceptance"])
def test_a_head_start_takes_a_share_of_the_kernels(problem):
    script = f"""
import numba.core.dispatcher as dispatcher
from schedlab_instances.generation import generate
from schedlab_solvers.compilation import warm_up
from schedlab_solvers.registry import find_solver

original, seen = dispatcher.Dispatcher._compile_for_args, []
dispatcher.Dispatcher._compile_for_args = lambda self, *a, **k: seen.append(self) or original(self, *a, **k)
solver = find_solver("{problem}", "auto")
solver.head_start()
early = set(seen)
seen.clear()
warm_up(solver, generate("{problem}", 5, 1, {{}}).instance)
assert early and set(seen) - early
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
