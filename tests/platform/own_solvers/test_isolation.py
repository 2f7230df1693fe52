"""Runs on real workers do not touch each other."""

import sys

import pytest

from harness import assert_undisturbed, rows, schedlab, slow_spec, write
from own_solvers import DOWN, TARDINESS, UP, script, with_warnings
from schedlab import generate

pytestmark = pytest.mark.slow

SOLVERS = """
    import multiprocessing, os, signal, time

    def square(x):
        return x * x

    def pooled(instance, block=0):
        with multiprocessing.Pool(2) as pool:
            pool.map(square, range(4))
        return range(8)

    def signalled(instance):
        # What Pool does to a child that has only just been forked.
        for _ in range(20):
            if not (child := os.fork()):
                time.sleep(5)
                os._exit(0)
            os.kill(child, signal.SIGTERM)
            assert os.waitpid(child, 0)[1] == signal.SIGTERM
        return range(8)

    def forking(instance):
        children = [multiprocessing.get_context("fork").Process(target=time.sleep, args=(0.5,)) for _ in range(8)]
        [child.start() for child in children]
        [child.join() for child in children]
        return range(8)

    def loud(instance, seed):
        os.write(1, b"x" * 10**7)
        print("seed", seed)
        assert seed != 2
        return {"solution": range(8), "kept": os.fstat(1).st_size}

    def quiet(instance):
        raise KeyError

    def late(instance):
        time.sleep(0.2)
        return range(8)
"""


def swept(folder, text, workers=1, status=0):
    write(folder, "s.toml", text)
    done = schedlab(folder, "run", "s.toml", "--workers", workers, "--no-mlflow", status=status)
    return done, [with_warnings(row) for row in rows(folder / "results/s").sort("seed").iter_rows(named=True)]


def test_pools_forks_prints_and_overruns(tmp_path):
    write(tmp_path, "mine.py", SOLVERS)
    write(tmp_path, "data.txt", "")
    blocks = [f'name = "mine:{name}"' for name in ("pooled", "signalled", "forking", "loud", "quiet")]
    blocks += ['name = "mine:pooled"\nparams.block = 1\nfiles = "data.txt"', 'name = "mine:late"\ntime_limit = 0.02']
    head = 'seeds = 2\nretries = 0\nmemory_limit = 0.25\ntimeout = 100\noverrun = "fail"\n'
    head += 'instances = [{ generate = "tardiness", n = 8, seeds = 2 }]\n'
    _, found = swept(tmp_path, head + "".join(f"[[solver]]\n{block}\n" for block in blocks), status=1)
    errors = {(row["solver"].removeprefix("mine:"), row["seed"]): row["error"] for row in found if row["error"]}
    assert errors.keys() == {("loud", 2), ("quiet", 1), ("quiet", 2), ("late", 1), ("late", 2)}
    assert errors["loud", 2].endswith("xxxseed 2")
    assert len(errors["loud", 2]) < 2000
    assert "output" not in errors["quiet", 1]
    assert "took more than" in errors["late", 1]
    assert all(row["metrics"].get("kept", 0) < 10**5 for row in found)


def test_parallel_runs_are_warned_of_a_shared_file_or_get_a_folder_each(tmp_path):
    # Each run waits for a second worker, so that runs overlap however slowly that one starts.
    meet = f"touch {tmp_path}/met/$PPID; until [ $(ls {tmp_path}/met | wc -l) -ge 2 ]; do sleep 0.05; done\n"
    (tmp_path / "met").mkdir()
    write(tmp_path, "up.txt", "1 2 3 4 5 6 7 8")
    write(tmp_path, "down.txt", "8 7 6 5 4 3 2 1")
    script(tmp_path, "legacy.sh", meet + "cat $1.txt > best.sol; sleep 0.2; cat best.sol")
    script(tmp_path, "tidy.sh", meet + "echo run >> all.log; cat $1.txt > $$.sol; sleep 0.2; cat $$.sol; rm $$.sol")
    block = '[[solver]]\nname = "%s"\ncommand = ["./%s.sh", "{way}"]\ngrid.way = ["up", "down"]\nfiles = "*.txt"\n'
    blocks = block % ("tidy", "tidy") + block % ("shared", "legacy") + block % ("own", "legacy") + "own_folder = true"
    done, found = swept(tmp_path, f"{TARDINESS}seeds = 6\n{blocks}", workers=2)
    assert {row["solver"] for row in found if row["warnings"]} == {"shared"}
    assert "best.sol" in done.stderr
    for row in found:
        assert row["solver"] == "shared" or row["objective"] == (UP if "up" in row["params"] else DOWN)


BAD_SOLVER = """
    import ctypes, os, random, subprocess, time

    def solve(instance, seed, pause=0.0):
        if os.path.exists("broken") and instance.processing.sum() == FIRST:
            with open("broken", "a") as tries:
                print(seed, file=tries)
            if seed == 5:
                raise KeyError("no such thing")
            if seed == 12:
                ctypes.string_at(0)
            if seed == 19:
                hoard = b"x" * 2**29
                time.sleep(600)
            if seed == 26:
                subprocess.run(["PYTHON", "-c", "import time; hoard = b'x' * 2**29; time.sleep(600)"])
            if seed == 33:
                return [0]
        return random.Random(seed).sample(range(instance.n), instance.n)
"""


def test_a_bad_run_fails_alone_with_its_cause_and_can_be_retried(tmp_path):
    """No timeout is set, so that it cannot come before the memory limit."""
    run = ["run", "slow.toml", "--workers", 2, "--no-mlflow"]
    slow_spec(tmp_path, 40, 0, extra="memory_limit = 0.2\nretries = 1")
    first = str(generate("tardiness", 6).instance.processing.sum())
    write(tmp_path, "slow.py", BAD_SOLVER.replace("FIRST", first).replace("PYTHON", sys.executable))
    tries, experiment = write(tmp_path, "broken", ""), tmp_path / "results/slow"
    assert "5 runs failed" in schedlab(tmp_path, *run, status=1).stderr
    errors = dict(rows(experiment).filter(status="failed").select("seed", "error").rows())
    causes = {
        5: "KeyError: 'no such thing' (slow.py, line 8)",
        12: "crashed",
        19: "memory limit",
        26: "memory limit",
        33: "not scheduled",
    }
    assert errors.keys() == causes.keys()
    for seed, cause in causes.items():
        assert cause in errors[seed]
        assert tries.read_text().split().count(str(seed)) >= 2
    tries.unlink()
    schedlab(tmp_path, *run, "--retry-failed")
    assert_undisturbed(experiment, 40)


def test_a_run_that_hangs_fails_alone(tmp_path):
    """Only the hanging run has a time limit, and so a timeout."""
    write(tmp_path, "mine.py", "import time\ndef solve(instance, pause=0): time.sleep(pause); return range(8)")
    block = '[[solver]]\nname = "mine:solve"\n'
    text = f"{TARDINESS}retries = 0\n{block}params.pause = 600\ntime_limit = 0.01\n{block}"
    _, found = swept(tmp_path, text, status=1)
    assert sorted((row["error"][:12], row["objective"]) for row in found) == [("", UP), ("the run hung", None)]
