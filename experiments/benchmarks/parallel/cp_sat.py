"""A CP-SAT model of weighted tardiness on parallel machines with families, releases and common shifts.

    python cp_sat.py INSTANCE.json SECONDS SEED THREADS

It prints each machine's jobs. The model is in working time, in which breaks do not exist, and converts only the
ends to clock time. Each machine has a circuit and a redundant no-overlap constraint. To keep the circuits small, a job
can only follow one whose due date is near its own, or which it follows in the start plan. That plan is the best of
several runs of the ATCS rule, and is handed over as a complete hint.
"""

import json
import math
import sys
import time
from itertools import pairwise, product
from pathlib import Path

from ortools.sat.python import cp_model

NEAR = 30  # places in the order of due dates
LOOK_AHEADS = list(product((0.5, 2, 10, 100), (0.05, 0.2, 1)))
IDLE = -1


class Shop:
    def __init__(self, file: str) -> None:
        data = json.loads(Path(file).read_text())
        self.processing, self.due, self.weight = data["processing"], data["due"], data["weight"]
        self.family, self.matrices = data["family"], data["family_setup"]
        self.machines, self.jobs = range(len(self.processing)), range(len(self.due))
        self.breaks = data["breaks"][0]
        assert all(breaks == self.breaks for breaks in data["breaks"]), "the machines must share their shifts"
        self.pauses = [(self.working(start), end - start) for start, end in self.breaks]
        self.release = [self.working(moment) for moment in data["release"]]

    def working(self, moment: int) -> int:
        return moment - sum(max(0, min(end, moment) - start) for start, end in self.breaks)

    def clock(self, end: int) -> int:
        return end + sum(length for at, length in self.pauses if end > at)

    def setup(self, machine: int, previous: int, job: int) -> int:
        matrix = self.matrices[machine % len(self.matrices)]
        return 0 if previous == IDLE else int(matrix[self.family[previous]][self.family[job]])

    def tardiness(self, job: int, end: int) -> int:
        return max(0, self.clock(end) - int(self.due[job]))


def dispatch(shop: Shop, k1: float, k2: float) -> tuple[int, list[list[int]], dict[int, tuple[int, int]]]:
    """The cost, the sequences, and each job's begin of setup and end."""
    mean = sum(map(sum, shop.processing)) / len(shop.jobs) / len(shop.machines)
    sequences: list[list[int]] = [[] for _ in shop.machines]
    free, waiting, times = [0] * len(shop.machines), set(shop.jobs), {}
    while waiting:
        machine = free.index(min(free))
        last, now, index = sequences[machine][-1] if sequences[machine] else IDLE, shop.clock(free[machine]), {}
        for job in waiting:
            work = shop.processing[machine][job]
            delay = shop.setup(machine, last, job) + max(0, shop.release[job] - free[machine])
            slack = max(0, shop.due[job] - work - now)
            index[job] = math.log(shop.weight[job] / work) - slack / (k1 * mean) - delay / (k2 * mean)
        job = max(index, key=index.__getitem__)
        # The job goes to where it ends first, which matters where the machines differ.
        begins = [max(moment, shop.release[job]) for moment in free]
        setups = [shop.setup(at, jobs[-1] if jobs else IDLE, job) for at, jobs in enumerate(sequences)]
        end, machine = min((begins[at] + setups[at] + shop.processing[at][job], at) for at in shop.machines)
        begin, free[machine] = begins[machine], end
        times[job] = begin, free[machine]
        sequences[machine].append(job)
        waiting.remove(job)
    return sum(shop.weight[job] * shop.tardiness(job, end) for job, (_, end) in times.items()), sequences, times


class Model:
    def __init__(self, shop: Shop, sequences: list[list[int]], times: dict[int, tuple[int, int]]) -> None:
        self.shop, self.model = shop, cp_model.CpModel()
        self.horizon = 3 * max(end for _, end in times.values()) // 2
        self.begin = [self.number(shop.release[job], self.horizon, times[job][0]) for job in shop.jobs]
        self.end = [self.number(0, self.horizon, times[job][1]) for job in shop.jobs]
        self.work: list[list[cp_model.LinearExpr]] = [[] for _ in shop.jobs]
        self.runs = [self.add_machine(machine, sequences[machine]) for machine in shop.machines]
        for job in shop.jobs:
            self.model.add_exactly_one(runs[job] for runs in self.runs)
            self.model.add(self.end[job] == self.begin[job] + sum(self.work[job]))
        self.model.minimize(sum(shop.weight[job] * self.tardiness(job, times[job][1]) for job in shop.jobs))

    def number(self, low: int, high: int, hint: int) -> cp_model.IntVar:
        variable = self.model.new_int_var(low, high, "")
        self.model.add_hint(variable, int(hint))
        return variable

    def add_machine(self, machine: int, sequence: list[int]) -> list[cp_model.IntVar]:
        """Returns whether each job runs on it."""
        shop, followed = self.shop, set(pairwise([IDLE, *sequence, IDLE]))
        rank = {job: place for place, job in enumerate(sorted(shop.jobs, key=shop.due.__getitem__))}
        runs = [self.number(0, 1, job in sequence) for job in shop.jobs]
        arcs = [(job + 1, job + 1, ~runs[job]) for job in shop.jobs] + [(0, 0, self.number(0, 1, not sequence))]
        for one, other in product([IDLE, *shop.jobs], repeat=2):
            is_allowed = IDLE in (one, other) or abs(rank[one] - rank[other]) <= NEAR or (one, other) in followed
            if one != other and is_allowed:
                follows = self.number(0, 1, (one, other) in followed)
                arcs.append((one + 1, other + 1, follows))
                if IDLE not in (one, other):
                    self.model.add(self.begin[other] >= self.end[one]).only_enforce_if(follows)
                    self.work[other].append(shop.setup(machine, one, other) * follows)
        self.model.add_circuit(arcs)
        intervals = []
        for job, work in enumerate(shop.processing[machine]):
            self.work[job].append(work * runs[job])
            intervals.append(self.model.new_optional_fixed_size_interval_var(self.end[job] - work, work, runs[job], ""))
        self.model.add_no_overlap(intervals)
        return runs

    def tardiness(self, job: int, hinted_end: int) -> cp_model.IntVar:
        clock_end: cp_model.LinearExpr = self.end[job]
        for at, length in self.shop.pauses:
            if at < self.horizon:
                is_after = self.number(0, 1, hinted_end > at)
                self.model.add(self.end[job] <= at).only_enforce_if(~is_after)
                clock_end += length * is_after
        late = self.number(0, self.shop.clock(self.horizon), self.shop.tardiness(job, hinted_end))
        self.model.add(late >= clock_end - self.shop.due[job])
        return late


def main(file: str, seconds: str, seed: str, threads: str) -> None:
    began, shop = time.monotonic(), Shop(file)
    _, sequences, times = min((dispatch(shop, *pair) for pair in LOOK_AHEADS), key=lambda plan: plan[0])
    built, solver = Model(shop, sequences, times), cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = max(1, float(seconds) - (time.monotonic() - began))
    solver.parameters.random_seed, solver.parameters.num_workers = int(seed), int(threads)
    # One thread would otherwise run no neighbourhood search, and probing would eat much of the minute.
    solver.parameters.interleave_search = int(threads) == 1
    solver.parameters.cp_model_probing_level = 0
    if solver.solve(built.model) in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        in_order = sorted(shop.jobs, key=lambda job: solver.value(built.end[job]))
        sequences = [[job for job in in_order if solver.value(runs[job])] for runs in built.runs]
    print(json.dumps(sequences))


if __name__ == "__main__":
    main(*sys.argv[1:])
