"""Functions without a file, and specs as dicts."""

import os
import pickle
import subprocess
import sys
import threading
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pytest

from harness import ROOT, write
from own_solvers import DOWN, UP, each_row
from schedlab import InputError, generate, solve
from schedlab.spec.loading import load_spec

INSTANCES = [{"generate": "tardiness", "n": 8}]
CELL = """
import dataclasses, functools, math, numba, numpy as np, helper
WORDS, TABLE = {"a", "b", "c", "d"}, np.arange(3)

@dataclasses.dataclass
class Rule:
    step: int = 1
    def order(self, n):
        return list(range(n))[:: self.step]

@numba.njit
def kernel(x):
    return x + 1

@functools.cache
def depth(n):
    return n and depth(n - 1)

def mine(instance):
    assert WORDS and math.pi and kernel(TABLE[0]) and not depth(3) and helper.STEP
    return Rule().order(instance.n)
"""
PRINT_VERSIONS = """
import sys
from schedlab.spec.loading import load_spec
for cell in sys.argv[1:]:
    exec(cell)
    print(load_spec({"instances": [{"generate": "tardiness", "n": 8}], "solver": mine}).blocks[0].solver.version)
"""


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def stepping(step):
    return lambda instance: range(instance.n)[::step]


def test_solve_takes_a_function(monkeypatch):
    instance = generate("tardiness", 8)
    lock = threading.Lock()  # which cannot be pickled

    def mine(instance, step=1):
        return lock and range(instance.n)[::step]

    solution = solve(instance, mine, params={"step": -1})
    assert (solution.solver, solution.objective) == ("mine", DOWN)
    monkeypatch.setattr(sys.modules["__main__"], "mine", mine, raising=False)
    assert solve(instance, "__main__:mine").objective == UP
    with pytest.raises(InputError, match=r"mine cannot be sent to the workers.*lock"):
        load_spec({"instances": INSTANCES, "solver": mine})


def test_a_dict_spec_takes_functions_closures_and_numpy_values():
    def mine(instance, step=1):
        return range(instance.n)[::step]

    blocks = [
        {"name": mine, "grid": {"step": np.array([1, -1])}, "time_limit": None},
        {"name": "up", "function": stepping(1)},
        {"name": "down", "function": stepping(-1)},
        {"name": "part", "function": partial(mine, step=-1)},
    ]
    spec = load_spec({"instances": INSTANCES, "seeds": range(1, 2), "solver": blocks})
    sent = [replace(block, solver=pickle.loads(pickle.dumps(block.source)).load()) for block in spec.blocks]
    found = [(row["solver"], row["objective"]) for row in each_row(replace(spec, blocks=sent))]
    assert found == [("mine", UP), ("mine", DOWN), ("up", UP), ("down", DOWN), ("part", DOWN)]


def test_what_a_closure_was_made_with_is_part_of_its_runs_identity():
    def run_id(function):
        return next(each_row(load_spec({"instances": INSTANCES, "solver": function})))["run_id"]

    assert run_id(stepping(1)) == run_id(stepping(1)) != run_id(stepping(-1))


def test_a_function_of_a_module_has_the_runs_that_its_name_has(tmp_path):
    write(tmp_path, "beside.py", "def solve(instance): return range(8)")
    by_name = next(each_row(load_spec({"instances": INSTANCES, "solver": "beside:solve"})))
    function = sys.modules["beside"].solve
    load_spec({"instances": INSTANCES, "solver": {"name": function, "files": write(tmp_path, "data", "").name}})
    by_object = next(each_row(load_spec({"instances": INSTANCES, "solver": function})))
    assert (by_name["run_id"], by_name["code_version"]) == (by_object["run_id"], by_object["code_version"])


def test_the_version_follows_the_code_and_not_the_session_or_the_line(tmp_path):
    def versions(*cells, hash_seed):
        environment = os.environ | {"PYTHONHASHSEED": hash_seed}
        command = [sys.executable, "-c", PRINT_VERSIONS, *cells]
        return subprocess.run(command, env=environment, stdout=subprocess.PIPE, check=True).stdout.split()

    write(tmp_path, "helper.py", "STEP = 1")
    edits = [("x + 1", "x + 2"), ("int = 1", "int = -1"), ("arange(3)", "arange(4)"), ("n - 1", "n // 2")]
    first, *edited = versions(CELL, *(CELL.replace(*edit) for edit in edits), hash_seed="1")
    edit_helper = "open('helper.py', 'w').write('STEP = -1')"
    *same, last = versions("# moved\n\n" + CELL, "mine(type('I', (), {'n': 3}))", edit_helper, hash_seed="2")
    assert same == [first, first]
    assert len({first, *edited, last}) == 6


@pytest.mark.parametrize(
    ("spec", "cause"),
    [
        ({"instances": INSTANCES, "solver": [stepping(1), stepping(-1)]}, "another function is called 'lambda'"),
        ({"instances": [generate("tardiness", 8)], "solver": "auto"}, "instances 1: .*name its file"),
        ({"instances": INSTANCES, "solver": "auto", "seed": 1}, "did you mean 'seeds'"),
        ({"instances": [Path("none.txt")], "solver": "auto"}, "none.txt: no such file"),
        ([], "the path of a TOML file, or a dict"),
    ],
)
def test_a_bad_dict_is_refused(spec, cause):
    with pytest.raises(InputError, match=cause):
        load_spec(spec)


@pytest.mark.slow
def test_the_example_notebook_runs_in_a_real_kernel(tmp_path, monkeypatch):
    import nbformat
    from nbclient import NotebookClient

    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path / "ipython"))
    notebook = nbformat.read(ROOT / "experiments/notebook.ipynb", as_version=4)
    NotebookClient(notebook, timeout=900, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    shown = [output.data.get("text/html", "") for output in outputs if output.output_type == "execute_result"]
    solution, sweep, comparison, tuning = shown
    assert "<table" in solution
    assert "<svg" in solution or "<img" in solution
    assert "descent" in sweep
    assert "descent" in comparison
    assert "defaults" in tuning
    assert not any("failed" in output.get("text", "") for output in outputs)
