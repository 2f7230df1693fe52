"""A program is asked to stop before it is killed, and nothing of it is left."""

import shutil
import sys

import psutil
import pytest

from harness import is_alive, start, wait_until, write
from own_solvers import DOWN, TARDINESS, row_of, rows_of, script

ANSWER = "echo 8 7 6 5 4 3 2 1"
FOR_EVER = "while :; do sleep 0.05; done"
on_linux = pytest.mark.skipif(sys.platform != "linux" or not shutil.which("setsid"), reason="needs Linux")


def spec(folder, body, keys="", limit=1, arguments=""):
    script(folder, "p.sh", body)
    return f'{TARDINESS}time_limit = {limit}\n[[solver]]\nname = "p"\ncommand = ["./p.sh", {arguments}]\n{keys}'


def are_gone(file):
    return not any(
        psutil.pid_exists(pid) and is_alive(psutil.Process(pid)) for pid in map(int, file.read_text().split())
    )


@on_linux
def test_a_program_that_handles_sigterm_gets_it_at_the_limit(tmp_path):
    body = f"trap '{ANSWER} > $1; exit 0' TERM\n{FOR_EVER}"
    row = row_of(tmp_path, spec(tmp_path, body, "grace = 1000", arguments='"{output}"'))
    assert (row["objective"], row["status"]) == (DOWN, "feasible")
    assert 1 <= row["seconds"] < 1000
    assert "had to be stopped" not in row["warnings"]


def test_an_anytime_program_is_heard_out_behind_its_wrapper(tmp_path):
    script(tmp_path, "solver", f"trap 'sleep 0.2; {ANSWER}; exit 0' TERM\n{FOR_EVER}")
    assert row_of(tmp_path, spec(tmp_path, "./solver\nexit 1", "anytime = true\ngrace = 60"))["objective"] == DOWN


def test_the_last_whole_line_of_a_killed_program_counts(tmp_path):
    body = f"trap '' TERM; echo 1500; echo 1400; printf 13\n{FOR_EVER}"
    row = row_of(tmp_path, spec(tmp_path, body, 'returns = "objective"\ngrace = 0.3'))
    assert row["objective"] == 1400
    assert "had to be stopped" in row["warnings"]
    assert "took more than" in row["warnings"]


@pytest.mark.parametrize(
    ("trap", "arguments", "starts"),
    [("", "", 2), ("trap 'exit 0' TERM", '"{time_limit}"', 2), ("trap 'exit 143' TERM", "", 3)],
)
def test_a_program_that_answers_within_its_grace_still_succeeds(tmp_path, trap, arguments, starts):
    text = spec(tmp_path, f"{trap}\necho >> starts; sleep 0.9; {ANSWER}", "grace = 60", 0.5, arguments)
    rows = rows_of(tmp_path, "seeds = 2\n" + text)
    assert [row["objective"] for row in rows] == [DOWN, DOWN]
    assert all("took more than" in row["warnings"] for row in rows)
    assert 2 <= len((tmp_path / "starts").read_text()) <= starts


@on_linux
@pytest.mark.parametrize("prefix", ["", "timeout 600", "setsid", "setsid -f"])
@pytest.mark.parametrize("overruns", [False, True])
def test_no_process_outlives_the_run(tmp_path, prefix, overruns):
    body = f"""{prefix} sh -c 'trap "" TERM; echo $$ >> pids; exec sleep 600' &\n"""
    body += "until [ -s pids ]; do sleep 0.01; done\n"
    keys, limit = ("grace = 0.1", 0.7) if overruns else ("", 600)
    row = row_of(tmp_path, spec(tmp_path, body + ("sleep 600" if overruns else ANSWER), keys, limit))
    assert "overran its time limit" in row["error"] if overruns else row["objective"] == DOWN
    assert are_gone(tmp_path / "pids")


@on_linux
@pytest.mark.slow
def test_a_killed_worker_takes_its_program_along(tmp_path):
    body = "echo $PPID > worker; timeout 600 sh -c 'echo $$ >> pids; exec sleep 600'"
    write(tmp_path, "s.toml", "retries = 0\n" + spec(tmp_path, body, limit=600))
    driver, pids = start(tmp_path, "run", "s.toml", "--workers", 1, "--no-mlflow"), tmp_path / "pids"
    wait_until(lambda: pids.exists() and pids.read_text(), "the program")
    psutil.Process(int((tmp_path / "worker").read_text())).kill()
    assert driver.wait(200) == 1
    wait_until(lambda: are_gone(pids), "the program to end", 60)
