"""An upgrade does not orphan stored runs."""

import json
import shutil

import pytest

import schedlab as api
from harness import ROOT, rows, schedlab, write
from schedlab.store.merging import merge
from schedlab_solvers.registry import find_solver

FIRST_DEFAULTS = json.loads((ROOT / "platform/schedlab/store/first-defaults.json").read_text())
SPEC = 'instances = [{ generate = "tardiness", n = 6 }]\nseeds = 2\n[[solver]]\nname = "mine:solve"\n'
OLD_SOLVER = "def solve(instance, shift=1):\n    return [(job + shift) % 6 for job in range(6)]\n"
NEW_SOLVER = """
    import schedlab

    @schedlab.parameters(schedlab.Parameter("flip", "flag", True, earlier=False))
    def solve(instance, flip, shift=2):
        return [(job + shift) % 6 for job in range(6)][:: -1 if flip else 1]
"""


@pytest.mark.parametrize("key", FIRST_DEFAULTS)
def test_a_released_solver_keeps_its_parameters_and_each_new_one_states_its_earlier_value(key):
    parameters = {parameter.name: parameter for parameter in find_solver(*key.split("/")).parameters}
    assert parameters.keys() >= FIRST_DEFAULTS[key].keys()
    for name, parameter in parameters.items():
        earlier = FIRST_DEFAULTS[key].get(name, parameter.earlier)
        assert parameter.validate(earlier) == earlier
        assert (parameter.earlier is None) == (name in FIRST_DEFAULTS[key])


def test_an_experiment_keeps_its_defaults_until_it_is_told_to_move(tmp_path):
    write(tmp_path, "s.toml", SPEC)
    write(tmp_path, "mine.py", OLD_SOLVER)
    run = ("run", "s.toml", "--no-mlflow", "--workers", 1)
    schedlab(tmp_path, *run)
    before = rows(tmp_path / "results/s")

    write(tmp_path, "mine.py", NEW_SOLVER)
    said = schedlab(tmp_path, *run).stderr
    assert "0 of 2 runs to do" in said
    assert "flip = false (today true), shift = 1 (today 2)" in said
    assert "2 stored runs came from another version of the solver mine:solve" in said
    assert rows(tmp_path / "results/s").equals(before)

    merge([tmp_path / "results/s"], tmp_path / "merged/s")
    assert api.run(tmp_path / "s.toml", out=tmp_path / "merged", dry_run=True).missing == 0

    assert "2 of 2 runs to do" in schedlab(tmp_path, *run, "--redo-changed").stderr
    assert rows(tmp_path / "results/s")["params"].to_list() == ['{"flip": true, "shift": 2}'] * 2
    assert "warning" not in schedlab(tmp_path, *run).stderr


def test_a_store_of_the_first_release_names_what_has_changed(tmp_path):
    shutil.copytree(ROOT / "tests/fixtures/format-1", tmp_path, dirs_exist_ok=True)
    done = schedlab(tmp_path, "run", "sweep/spec.toml", "--out", ".", "--dry-run")
    assert done.stdout == "12 runs planned: 12 stored, 0 to do\n"
    assert "another version of the solver ils-rvnd-fast" in done.stderr
    assert not (tmp_path / "sweep/origin.json").exists()
