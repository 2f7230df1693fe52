"""Random kills of drivers, workers and nodes: `python fault_campaign.py FOLDER [KILLS]`, as root. It resumes.

Sweeps and tunings take turns, on this machine alone and on two SSH hosts, in network namespaces with no route out.
Each is killed at random until it has had its share, is started again whenever its driver has gone, and must end with
exactly the rows and the winner of an undisturbed run, and leave no process. FOLDER/campaign.jsonl has a line for each.
"""

import json
import math
import random
import shutil
import signal
import subprocess
import sys
import time
from collections import Counter
from contextlib import suppress
from pathlib import Path

import psutil

sys.path.insert(0, str(Path(__file__).parents[2] / "tests/support"))
from harness import rows, start, wait_until, write
from lab import Lab

HOSTS = ("ann", "bob")
KILLS_PER_EXPERIMENT = 10
SLOW_FILE = "slow"  # while it exists in the campaign's folder, runs take long enough to be hit
SOLVER = """
    import os, random, time

    def solve(instance, seed, swaps=0, greedy=False):
        time.sleep(0.3 if os.path.exists(SLOW) else 0)
        order = sorted(range(instance.n), key=lambda job: instance.due[job] if greedy else job)
        chance = random.Random(seed)
        for _ in range(swaps):
            a, b = chance.sample(range(instance.n), 2)
            order[a], order[b] = order[b], order[a]
        return order
"""
# A run whose worker dies under it more than `retries` times counts as failed, which is not what is tested here.
COMMON = f'retries = {KILLS_PER_EXPERIMENT}\ninstances = [{{ generate = "tardiness", n = 12, seeds = 12 }}]\n'
# The front is left out because its candidates are chosen by measured seconds, and so differ between undisturbed runs.
SPECS = {
    "run": """seeds = 20\n[[solver]]\nname = "mine:solve"\ngrid = { swaps = [0, 1, 3], greedy = [false, true] }""",
    "tune": """tune = { budget = 1000, front = false }\n[[solver]]\nname = "mine:solve"
        space = { swaps = { integer = [0, 200] }, greedy = { choice = [false, true] } }""",
}


class Victim:
    """One experiment, and the faults that can befall it."""

    def __init__(self, lab: Lab, folder: Path, command: str, place: str, chance: random.Random) -> None:
        self._lab, self._folder, self._chance = lab, folder, chance
        self._machines = HOSTS if place == "hosts" else ("driver",)
        where = ["--hosts", ",".join(HOSTS)] if place == "hosts" else ["--workers", "2"]
        self._arguments = [command, f"{command}.toml", *where, "--no-mlflow"]
        self._driver = self._start()

    def strike(self) -> str | None:
        """One random kill. Returns its name, or None if the experiment has finished."""
        while True:
            time.sleep(self._chance.uniform(0, 4))  # also hits a driver that is still starting
            if self._driver.poll() == 0:
                return None
            if self._driver.poll() is not None:
                self._driver = self._start()
                continue
            if self._chance.random() < 0.8:
                wait_until(lambda: self._named("ray::Worker") or self._driver.poll() is not None, "a worker")
                time.sleep(self._chance.uniform(0, 3))
            fault = self._chance.choice(["driver", "driver by SIGTERM", "worker", "worker", "node", "node"])
            if self._driver.poll() is None and self._inflict(fault):
                return fault

    def finish(self) -> None:
        """A driver may still be dying of the last fault, so it gets one more start."""
        if self._driver.wait(900) != 0 and self._start().wait(900) != 0:
            raise SystemExit(f"an undisturbed driver has failed:\n{(self._folder / 'driver.log').read_text()}")
        wait_until(self._lab.is_idle, "every process to end")

    def _start(self) -> subprocess.Popen[bytes]:
        wait_until(self._lab.is_idle, "the last driver's processes to end")
        log = self._folder / "driver.log"
        assert not log.exists() or "Traceback" not in log.read_text(), log.read_text()
        return start(self._folder, *self._arguments, env=self._lab.environment, prefix=self._lab.prefix())

    def _inflict(self, fault: str) -> bool:
        if fault.startswith("driver"):
            self._driver.send_signal(signal.SIGTERM if fault.endswith("SIGTERM") else signal.SIGKILL)
            self._driver.wait(300)
            return True
        with suppress(psutil.Error, IndexError):
            self._chance.choice(self._named("ray::Worker" if fault == "worker" else "raylet")).kill()
            return True
        return False

    def _named(self, name: str) -> list[psutil.Process]:
        found = []
        for process in (process for machine in self._machines for process in self._lab.processes(machine)):
            with suppress(psutil.Error):
                found += [process] if process.name().startswith(name) else []
        return found


def outcome(folder: Path, command: str) -> tuple[list[tuple[object, ...]], str]:
    experiment = folder / "results" / command
    table = rows(experiment).sort("run_id").select("run_id", "status", "objective", "schedule")
    return table.rows(), (experiment / "winner.toml").read_text() if command == "tune" else ""


def fresh_folder(campaign: Path, name: str) -> Path:
    shutil.rmtree(folder := campaign / name, ignore_errors=True)
    write(folder, "mine.py", SOLVER.replace("SLOW", repr(str(campaign / SLOW_FILE))))
    for command, text in SPECS.items():
        write(folder, f"{command}.toml", COMMON + text)
    return folder


def campaign(folder: Path, lab: Lab, kills: int, share: int) -> list[dict]:
    journal, slow = folder / "campaign.jsonl", folder / SLOW_FILE
    slow.unlink(missing_ok=True)
    expected = {}
    for command in SPECS:
        Victim(lab, calm := fresh_folder(folder, "undisturbed"), command, "local", random.Random()).finish()
        expected[command] = outcome(calm, command)
    done = [json.loads(line) for line in journal.read_text().splitlines()] if journal.exists() else []
    while sum(len(entry["kills"]) for entry in done) < kills:
        number = len(done)
        command, place = ("run", "tune")[number % 2], ("local", "hosts")[number // 2 % 2]
        slow.touch()
        victim = Victim(lab, scene := fresh_folder(folder, f"{number}"), command, place, random.Random(number))
        faults = [fault for _ in range(share) if (fault := victim.strike())]
        slow.unlink()
        victim.finish()
        is_same = outcome(scene, command) == expected[command]
        done.append({"command": command, "place": place, "kills": faults, "is_same": is_same})
        with journal.open("a") as lines:
            print(json.dumps(done[-1]), file=lines)
        print(f"{command} on {place}: {len(faults)} kills, {'the same' if is_same else 'DIFFERENT'}", flush=True)
    return done


def main(folder: Path, kills: int) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    lab = Lab()
    try:
        for host in HOSTS:
            lab.add_host(host)
        done = campaign(folder, lab, kills, share=min(KILLS_PER_EXPERIMENT, math.ceil(kills / 4)))
    finally:
        lab.close()
    faults = Counter(fault for entry in done for fault in entry["kills"])
    same = sum(entry["is_same"] for entry in done)
    print(f"{faults.total()} kills ({', '.join(f'{name}: {count}' for name, count in sorted(faults.items()))})")
    print(f"{same} of {len(done)} experiments ended with exactly the rows and the winner of an undisturbed run")
    sys.exit(same != len(done))


if __name__ == "__main__":
    main(Path(sys.argv[1]).absolute(), int(sys.argv[2]) if len(sys.argv) > 2 else 200)
