"""A user's Python function: its seed, its folder, its clock, and what it may return."""

import json
import random

import numpy as np
import pytest

import schedlab
from harness import write
from own_solvers import DOWN, TARDINESS, UP, row_of, rows_of


def spec(folder, source, top="", keys=""):
    write(folder, "mine.py", source)
    return f'{TARDINESS}{top}\n[[solver]]\nname = "mine:solve"\n{keys}'


def calls(folder):
    return len((folder / "calls").read_text())


def test_global_generators_follow_from_the_seed(tmp_path):
    source = """
        import random, numba, numpy as np
        drawn = numba.njit(lambda: np.random.random() + random.random())
        def solve(instance):
            return {"solution": range(8), "python": random.random(), "numpy": np.random.rand(), "numba": drawn()}
    """
    first, second = ([row["metrics"] for row in rows_of(tmp_path, spec(tmp_path, source, "seeds = 2"))] for _ in "ab")
    assert first == second
    assert all(first[0][name] != first[1][name] for name in ("python", "numpy", "numba"))


def test_solve_leaves_the_callers_generators_alone():
    before = random.getstate(), np.random.get_state()[1].tolist()
    schedlab.solve(schedlab.generate("tardiness", 8), lambda instance: np.random.permutation(8))
    assert (random.getstate(), np.random.get_state()[1].tolist()) == before


def test_each_run_gets_its_own_lists(tmp_path):
    source = """
        def solve(instance, steps=[1.0]):
            order = list(range(instance.n))
            while steps:
                order.append(order.pop(int(steps.pop())))
            return order
    """
    rows = rows_of(tmp_path, spec(tmp_path, source, "seeds = 4", "params = { steps = [0, 2, 4] }"))
    assert [row["objective"] for row in rows] == [5743] * 4


@pytest.mark.parametrize("path", ["step.txt", "exp/step.txt"])
def test_it_runs_in_the_specs_folder_or_with_a_warning_in_the_callers(tmp_path, monkeypatch, path):
    monkeypatch.chdir(tmp_path)
    write(tmp_path, "exp/step.txt", "-1")
    source = f"A = open('{path}').read()\ndef solve(instance): return range(8)[:: int(open('{path}').read())]"
    row = row_of(tmp_path / "exp", spec(tmp_path / "exp", source))
    assert (row["objective"], "caller's folder" in row["warnings"]) == (DOWN, path != "step.txt")


def test_an_overrun_gets_a_warning_and_no_second_call(tmp_path):
    source = "import time\ndef solve(instance): open('calls', 'a').write('x'); time.sleep(0.2); return range(8)"
    row = row_of(tmp_path, spec(tmp_path, source, "time_limit = 0.02"))
    assert (row["objective"], calls(tmp_path)) == (UP, 1)
    assert "took more than 1.1 × its time limit" in row["warnings"]


COMPILING = """
    import numba
    def kernel(): return 1
    once = numba.njit(kernel)
    def solve(instance, time_limit):
        open("calls", "a").write("x")
        compiled = COMPILED
        was_ready = len(compiled.signatures)
        compiled()
        return {"solution": range(8), "was_ready": was_ready}
"""


@pytest.mark.parametrize(
    ("limit", "keys", "compiled", "count", "ready", "warned"),
    [
        ("time_limit = 0.01", "", "once", 4, 3, 0),
        ("", "", "once", 3, 2, 0),  # without a limit, the time is only deducted
        ("time_limit = 0.01", "warm_up = false", "once", 3, 2, 1),
        ("time_limit = 10000", "warm_up = true", "once", 4, 3, 0),
        ("time_limit = 0.01", "", "numba.njit(kernel)", 4, 0, 3),
    ],
)
def test_compilation_is_kept_off_the_clock(tmp_path, limit, keys, compiled, count, ready, warned):
    source = COMPILING.replace("COMPILED", compiled) + f"    # {tmp_path}"
    rows = rows_of(tmp_path, spec(tmp_path, source, f"seeds = 3\n{limit}", keys))
    assert calls(tmp_path) == count
    assert sum(row["metrics"]["was_ready"] for row in rows) == ready
    assert sum("numba compiled" in row["warnings"] for row in rows) == warned


@pytest.mark.parametrize("for_ever", ["yield order", "sum(order)"])
def test_a_generator_is_stopped_at_the_limit_and_its_answers_are_its_trace(tmp_path, for_ever):
    source = """
        def solve(instance):
            order = list(range(8))
            yield order
            order.reverse()
            yield order
            try:
                while True:
                    FOR_EVER
            finally:
                order.clear()
    """
    row = row_of(tmp_path, spec(tmp_path, source.replace("FOR_EVER", for_ever), "time_limit = 1"))
    assert (row["objective"], [point["objective"] for point in row["trace"]]) == (DOWN, [UP, DOWN])


@pytest.mark.parametrize(
    ("returned", "cause"),
    [
        ("None", "must be a list of jobs"),
        ("12", "must be a list of jobs"),
        ("{'solution': range(8), 'note': 'fine'}", "the metric 'note' must be a number"),
        ("{'objective': float('nan')}", "the objective is nan"),
        ("(order for order in ())", "yielded no answer"),
    ],
)
def test_a_bad_answer_fails_with_its_cause(tmp_path, returned, cause):
    assert cause in row_of(tmp_path, spec(tmp_path, f"def solve(instance): return {returned}"))["error"]


def test_whole_numbers_of_any_size_stay_exact(tmp_path):
    source = "def solve(instance, key=1): return {'solution': range(8), 'last': key % 10}"
    assert row_of(tmp_path, spec(tmp_path, source, keys="params.key = 100000000000000001"))["metrics"] == {"last": 1}


def test_on_parallel_machines_it_returns_a_list_each_and_missed_deadlines_are_told(tmp_path):
    instance = {"problem": "parallel", "processing": [[1, 2, 3], [1, None, 3]], "deadline": [None, None, 5]}
    file = write(tmp_path, "p.json", json.dumps(instance))
    assert schedlab.solve(file, lambda instance: [[1, 0], [2]]).objective == 3
    with pytest.raises(schedlab.SolverError, match="machine 2 cannot do job 2"):
        schedlab.solve(file, lambda instance: [[0], [1, 2]])
    with pytest.raises(schedlab.SolverError, match="hard deadlines"):
        schedlab.solve(file, lambda instance: [[0, 1, 2], []])
