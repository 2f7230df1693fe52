"""A row's code_version tells what really ran."""

import os

import pytest

from harness import write
from own_solvers import DOWN, TARDINESS, UP, each_row, loaded, script

ORDERS = ("echo 1 2 3 4 5 6 7 8", "echo 8 7 6 5 4 3 2 1")


def build(root, number):
    for name in ("build/order", "exp/order", "bin/my-order", "build/order-a"):
        script(root, name, ORDERS[number])
    write(root, "build/order.py", f"print({number})")
    write(root, "build/settings.ini", f"way = {number}")
    write(root, "build/classes/Main.class", f"{number}")
    write(root, "exp/helper.py", f"STEP = {number}")
    write(root, "lib/far.py", f"STEP = {number}")


def spec_of(root, command, keys=""):
    return loaded(root / "exp", f'{TARDINESS}seeds = 3\n[[solver]]\nname = "mine"\ncommand = {command}\n{keys}')


@pytest.mark.parametrize(
    ("command", "wrapper", "keys"),
    [
        ('["../build/order"]', "", ""),
        ('["./wrap"]', 'exec ./order "$@"', ""),
        ('["./wrap"]', 'BIN=../build\nEXE="${BIN}/order"\n$EXE', ""),
        ('["./wrap"]', '"$(dirname "$0")/../build/order"', ""),
        ('["./wrap"]', "python3 main.py", ""),
        ('["./wrap"]', "my-order", ""),
        ('["./wrap"]', "$(cat where)", 'files = ["../build/order"]'),
        ('["sh", "../build/order.py"]', "", ""),
        ('["nice", "../build/order"]', "", ""),
        ('["nice", "my-order"]', "", ""),
        ('["nice", "${BUILD}/order"]', "", ""),
        ('["nice", "../build/order-{kind}"]', "", 'params.kind = "a"'),
        ('["sh", "-c", "../build/order | tail -1"]', "", ""),
        ('["env", "python3", "main.py"]', "", ""),
        ('["env", "python3", "-m", "main"]', "", ""),
        ('["env", "python3", "reaching.py"]', "", ""),
        ('["echo", "--settings=../build/settings.ini"]', "", ""),
        ('["echo", "-cp", "x.jar:../build/classes", "Main"]', "", ""),
    ],
)
def test_a_rebuild_changes_the_version(tmp_path, monkeypatch, command, wrapper, keys):
    monkeypatch.setenv("PATH", f"{tmp_path}/bin{os.pathsep}{os.environ['PATH']}")
    monkeypatch.setenv("BUILD", f"{tmp_path}/build")
    script(tmp_path, "exp/wrap", wrapper)
    write(tmp_path, "exp/main.py", "import helper")
    write(tmp_path, "exp/reaching.py", "import sys\nsys.path.insert(0, '../lib')\nimport far")
    versions = []
    for number in (0, 1, 0):
        build(tmp_path, number)
        versions.append(spec_of(tmp_path, command, keys).blocks[0].solver.version)
    assert versions[0] == versions[2] != versions[1]


def test_what_a_program_writes_is_not_part_of_it(tmp_path):
    script(tmp_path, "exp/wrap", f'date +%N | tee -a best.txt "$2" "$3" > ../notes.txt; {ORDERS[0]}')
    command = '["./wrap", "--out", "../result.txt", "run.log"]'
    rows = list(each_row(spec_of(tmp_path, command))) + list(each_row(spec_of(tmp_path, command)))
    assert len({(row["code_version"], row["objective"], row["warnings"]) for row in rows}) == 1


def test_a_wrapper_that_hides_its_program_is_pointed_out(tmp_path, capsys):
    script(tmp_path, "exp/wrap", 'exec "$SOLVER" "$@"')
    spec_of(tmp_path, '["./wrap"]')
    assert "cannot see what wrap starts" in capsys.readouterr().err


@pytest.mark.parametrize("command", ['["./order"]', '["nice", "../build/order"]', '["./wrap"]'])
def test_a_rebuild_between_two_runs_is_recorded_as_the_next_call_will_find_it(tmp_path, command):
    script(tmp_path, "exp/wrap", "exec ./order")
    build(tmp_path, 0)
    rows = each_row(spec_of(tmp_path, command))
    old = next(rows)
    build(tmp_path, 1)
    new = list(rows)
    today = spec_of(tmp_path, command).blocks[0].solver.version
    assert (old["objective"], old["warnings"]) == (UP, "")
    assert old["code_version"] != today
    assert [(row["objective"], row["code_version"]) for row in new] == [(DOWN, today)] * 2
    assert "order changed while the experiment ran" in new[0]["warnings"]


def test_a_run_during_which_the_program_is_rebuilt_is_done_again(tmp_path):
    script(tmp_path, "exp/new.txt", ORDERS[1])
    script(tmp_path, "exp/order", f"mv n?w.txt order; {ORDERS[0]}")
    rows = list(each_row(spec_of(tmp_path, '["./order"]')))
    today = spec_of(tmp_path, '["./order"]').blocks[0].solver.version
    assert {(row["objective"], row["code_version"]) for row in rows} == {(DOWN, today)}


def test_a_functions_data_file_is_watched_too(tmp_path):
    write(tmp_path, "stepped.py", "def solve(instance): return range(8)[:: int(open('step.txt').read())]")
    write(tmp_path, "step.txt", "1")
    text = TARDINESS + 'seeds = 2\n[[solver]]\nname = "stepped:solve"\nfiles = ["step.txt"]'
    rows = each_row(loaded(tmp_path, text))
    old = next(rows)
    write(tmp_path, "step.txt", "-1")
    new = next(rows)
    assert (old["objective"], new["objective"]) == (UP, DOWN)
    assert old["code_version"] != new["code_version"] == loaded(tmp_path, text).blocks[0].solver.version


def test_a_start_solution_beside_the_spec_counts_and_travels(tmp_path):
    sources = []
    for order in ("1 2 3", "3 2 1"):
        write(tmp_path, "exp/start.sol", order)
        sources.append(spec_of(tmp_path, '["cat", "start.sol"]').blocks[0].source)
    assert sources[0].build.version != sources[1].build.version
    assert sources[1].build.bundle.contents == {"start.sol": b"3 2 1"}
