"""The judge of schedules. It is plain Python and shares no code with the solvers."""

from collections.abc import Sequence
from numbers import Integral
from typing import Any

import numpy as np

from schedlab_instances.model.deadlines import Miss, MissedDeadlinesError
from schedlab_instances.model.errors import InfeasibleScheduleError
from schedlab_instances.model.instance import Instance
from schedlab_instances.model.schedule import Schedule

Lane = list[tuple[int, int, int]]  # a machine's (start, end, job), in order


def check(instance: Instance, schedule: Schedule) -> float:
    """The schedule's objective. Messages count jobs and machines from 1."""
    lanes = lanes_of(instance, schedule)
    _check_jobs(instance, [[job for _, _, job in lane] for lane in lanes])
    for machine, lane in enumerate(lanes):
        _check_times(instance, machine, lane)
    if misses := missed_deadlines(instance, lanes):
        raise MissedDeadlinesError(misses)
    return objective_of(instance, lanes)


def lanes_of(instance: Instance, schedule: Schedule) -> list[Lane]:
    """The operations of each machine, in order."""
    lanes: list[Lane] = [[] for _ in range(instance.machines)]
    for job, machine, start, end in zip(*(column.tolist() for column in schedule), strict=True):
        if not 0 <= job < instance.n:
            raise InfeasibleScheduleError(f"there is no job {job + 1}; the instance has {instance.n}")
        if not 0 <= machine < len(lanes):
            raise InfeasibleScheduleError(f"there is no machine {machine + 1}; the instance has {len(lanes)}")
        lanes[machine].append((start, end, job))
    # The sort is stable, so jobs that take no time keep their order.
    return [sorted(lane, key=lambda operation: operation[:2]) for lane in lanes]


def completions(lanes: list[Lane]) -> dict[int, int]:
    """When each scheduled job is done on its last machine, in the order of the jobs."""
    return dict(sorted((job, end) for lane in lanes for _, end, job in lane))


def objective_of(instance: Instance, lanes: list[Lane]) -> float:
    """The objective, whether or not the rules are kept."""
    of_jobs = sum(instance.job_value(job, end) for job, end in completions(lanes).items())
    return of_jobs + instance.shop_value([[(job, end) for _, end, job in lane] for lane in lanes])


def missed_deadlines(instance: Instance, lanes: list[Lane]) -> list[Miss]:
    dated = ((job, end, instance.availability(job)[1]) for job, end in completions(lanes).items())
    return [Miss(job, end, deadline) for job, end, deadline in dated if deadline is not None and end > deadline]


def schedule_of(instance: Instance, sequence: Any) -> Schedule:
    """The best timing of one sequence for each machine, or of one for all. Jobs count from 0.

    Where a job needs just one machine, one sequence for all sends each job in turn to where it ends first.
    """
    if not _is_list(sequence):
        raise InfeasibleScheduleError(f"a sequence must be a list of jobs, not {type(sequence).__name__}")
    if len(sequence) > 0 and all(map(_is_list, sequence)):
        sequences = [_jobs_in(instance, lane) for lane in sequence]
    elif instance.one_machine_per_job:
        sequences = _dealt_out(instance, _jobs_in(instance, sequence))
    else:
        sequences = [_jobs_in(instance, sequence)] * instance.machines
    if len(sequences) != instance.machines:
        raise InfeasibleScheduleError(f"{len(sequences)} sequences for {instance.machines} machines")
    _check_jobs(instance, sequences)
    operations = []
    for machine, jobs in enumerate(sequences):
        for job, end in instance.best_timing(machine, jobs):
            start = instance.working_time(machine).latest_begin(end, instance.duration(machine, job))
            operations.append((job, machine, start, end))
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


def _is_list(value: Any) -> bool:
    return isinstance(value, Sequence | np.ndarray) and not isinstance(value, str)


def _jobs_in(instance: Instance, sequence: Any) -> list[int]:
    for job in sequence:
        if not isinstance(job, Integral) or not 0 <= int(job) < instance.n:
            raise InfeasibleScheduleError(f"the sequence holds {job}, not a job from 0 to {instance.n - 1}")
    return [int(job) for job in sequence]


def _dealt_out(instance: Instance, jobs: list[int]) -> list[list[int]]:
    sequences: list[list[int]] = [[] for _ in range(instance.machines)]
    free = [0] * instance.machines
    for job in jobs:
        end, chosen = min(
            (instance.earliest_end(machine, before[-1] if before else None, free[machine], job), machine)
            for machine, before in enumerate(sequences)
            if instance.can_run(machine, job)
        )
        sequences[chosen].append(job)
        free[chosen] = end
    return sequences


def _check_jobs(instance: Instance, sequences: list[list[int]]) -> None:
    for machine, jobs in enumerate(sequences):
        for job in jobs:
            if not instance.can_run(machine, job):
                raise InfeasibleScheduleError(f"machine {machine + 1} cannot do job {job + 1}")
        if not instance.one_machine_per_job:
            _check_each_once(instance, machine, jobs)
    if instance.one_machine_per_job:
        _check_each_once(instance, None, [job for jobs in sequences for job in jobs])


def _check_each_once(instance: Instance, machine: int | None, jobs: list[int]) -> None:
    seen: set[int] = set()
    for job in jobs:
        if job in seen:
            raise InfeasibleScheduleError(f"{_name(instance, machine, job)} is scheduled twice")
        seen.add(job)
    if len(seen) < instance.n and not instance.jobs_are_optional:
        missing = min(set(range(instance.n)) - seen)
        raise InfeasibleScheduleError(f"{_name(instance, machine, missing)} is not scheduled")


def _check_times(instance: Instance, machine: int, lane: Lane) -> None:
    working = instance.working_time(machine)
    previous, free = None, 0
    for start, end, job in lane:
        release, duration = instance.availability(job)[0], instance.duration(machine, job)
        ready = working.finish(max(free, release), instance.setup_time(machine, previous, job))
        worked = working.open_until(end) - working.open_until(start)
        if worked != duration:
            fault = f"runs for {worked}{' outside the breaks' * (worked != end - start)}, not {duration}"
        elif end != working.finish(start, duration):
            fault = f"ends at {end}, but its work is done at {working.finish(start, duration)}"
        elif start < ready:
            fault = f"starts at {start}, but the machine cannot be set up for it before {ready}"
        else:
            previous, free = job, end
            continue
        raise InfeasibleScheduleError(f"{_name(instance, machine, job)} {fault}")


def _name(instance: Instance, machine: int | None, job: int) -> str:
    return f"job {job + 1}" + (f" on machine {machine + 1}" if machine is not None and instance.machines > 1 else "")
