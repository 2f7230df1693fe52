"""The jobs' dates and the machines' breaks in the user's units: what a Gantt chart needs besides the schedule."""

from typing import NamedTuple

from schedlab_instances.model.named_instance import NamedInstance


class JobOutline(NamedTuple):
    name: str
    release: float | None
    opens: float | None
    due: float | None
    deadline: float | None


def outline(named: NamedInstance) -> list[JobOutline]:
    def time(ticks: int | None) -> float | None:
        return None if ticks is None else ticks / named.units.time_scale

    jobs = []
    for job in range(named.instance.n):
        (release, deadline), (opens, due) = named.instance.availability(job), named.instance.due_window(job)
        dates = time(release or None), time(opens), time(due), time(deadline)
        jobs.append(JobOutline(str(named.job_label(job)), *dates))
    return jobs


def breaks_of(named: NamedInstance) -> list[list[tuple[float, float]]]:
    """Each machine's breaks, as (start, end)."""
    scale = named.units.time_scale
    machines = map(named.instance.working_time, range(named.instance.machines))
    return [[(start / scale, end / scale) for start, end in machine.breaks] for machine in machines]
