"""The judge of schedules. It is plain Python and shares no code with the solvers."""

from collections.abc import Sequence
from numbers import Integral
from typing import Any

import numpy as np

from schedlab_instances.model.errors import InfeasibleScheduleError
from schedlab_instances.model.instance import Instance
from schedlab_instances.model.schedule import Schedule


def check(instance: Instance, schedule: Schedule) -> float:
    """The schedule's objective. Messages count jobs and machines from 1."""
    n = instance.n
    lanes: list[list[tuple[int, int, int]]] = [[] for _ in range(instance.machines)]
    for job, machine, start, end in zip(*(column.tolist() for column in schedule), strict=True):
        if not 0 <= job < n:
            raise InfeasibleScheduleError(f"there is no job {job + 1}; the instance has {n}")
        if not 0 <= machine < len(lanes):
            raise InfeasibleScheduleError(f"there is no machine {machine + 1}; the instance has {len(lanes)}")
        lanes[machine].append((start, end, job))
    completion: dict[int, int] = {}
    for machine, lane in enumerate(lanes):
        lane.sort(key=lambda operation: operation[:2])  # stable: jobs that take no time keep their order
        _check_jobs(instance, machine, [job for _, _, job in lane])
        _check_times(instance, machine, lane)
        for _, end, job in lane:
            completion[job] = max(end, completion.get(job, 0))
    return sum(instance.job_value(job, end) for job, end in sorted(completion.items()))


def schedule_of(instance: Instance, sequence: Any) -> Schedule:
    """The best timing of one sequence for all machines, or of one sequence each. Jobs count from 0."""
    if not isinstance(sequence, Sequence | np.ndarray) or isinstance(sequence, str):
        raise InfeasibleScheduleError(f"a sequence must be a list of jobs, not {type(sequence).__name__}")
    nested = len(sequence) > 0 and isinstance(sequence[0], list | tuple | range | np.ndarray)
    lanes = sequence if nested else [sequence] * instance.machines
    if len(lanes) != instance.machines:
        raise InfeasibleScheduleError(f"{len(lanes)} sequences for {instance.machines} machines")
    operations = []
    for machine, lane in enumerate(lanes):
        for job in lane:
            if not isinstance(job, Integral) or not 0 <= int(job) < instance.n:
                raise InfeasibleScheduleError(f"the sequence holds {job}, not a job from 0 to {instance.n - 1}")
        jobs = [int(job) for job in lane]
        _check_jobs(instance, machine, jobs)
        for job, end in instance.best_timing(machine, jobs):
            operations.append((job, machine, end - instance.duration(machine, job), end))
    return Schedule(*np.array(operations, np.int64).reshape(-1, 4).T)


def setups_of(instance: Instance, schedule: Schedule) -> list[int]:
    """The setup before each operation of a feasible schedule."""
    job, machine, start, end = (column.tolist() for column in schedule)
    setups = [0] * len(job)
    last_job: dict[int, int] = {}
    for index in sorted(range(len(job)), key=lambda index: (start[index], end[index])):
        setups[index] = instance.setup_time(machine[index], last_job.get(machine[index]), job[index])
        last_job[machine[index]] = job[index]
    return setups


def _check_jobs(instance: Instance, machine: int, jobs: list[int]) -> None:
    seen: set[int] = set()
    for job in jobs:
        if job in seen:
            raise InfeasibleScheduleError(f"{_name(instance, machine, job)} is scheduled twice")
        seen.add(job)
    if len(seen) < instance.n and not instance.jobs_are_optional:
        missing = min(set(range(instance.n)) - seen)
        raise InfeasibleScheduleError(f"{_name(instance, machine, missing)} is not scheduled")


def _check_times(instance: Instance, machine: int, lane: list[tuple[int, int, int]]) -> None:
    previous, free = None, 0
    for start, end, job in lane:
        release, deadline = instance.availability(job)
        ready = max(free, release) + instance.setup_time(machine, previous, job)
        if end - start != instance.duration(machine, job):
            fault = f"runs for {end - start}, not {instance.duration(machine, job)}"
        elif start < ready:
            fault = f"starts at {start}, but the machine cannot be set up for it before {ready}"
        elif deadline is not None and end > deadline:
            fault = f"ends at {end}, after its deadline {deadline}"
        else:
            previous, free = job, end
            continue
        raise InfeasibleScheduleError(f"{_name(instance, machine, job)} {fault}")


def _name(instance: Instance, machine: int, job: int) -> str:
    return f"job {job + 1}" + (f" on machine {machine + 1}" if instance.machines > 1 else "")
