"""Reading a sequence of jobs, or one for each machine, from a program's answer."""

import re
from contextlib import suppress
from typing import Any

from schedlab.plugins.programs.numbers import words_of
from schedlab_instances.model.checker import check, schedule_of
from schedlab_instances.model.errors import InfeasibleScheduleError
from schedlab_instances.model.instance import Instance
from schedlab_instances.model.schedule import Schedule


def read_schedule(instance: Instance, text: str, first_job: int, is_file: bool) -> tuple[Schedule, list[str]]:
    """The timed schedule, and the doubts that the text leaves. Raises ValueError if it holds none."""
    if not text and not is_file:
        raise ValueError("it is empty")
    lines = [line for line in text.splitlines() if line.strip()]
    if instance.machines > 1 and lines and (lanes := _lanes(instance, text, is_file)):
        sequence: list[Any] = [_jobs(lane, first_job) for lane in lanes]
    else:
        sequence = [job for line in (lines if is_file else lines[-1:]) for job in _jobs(line, first_job)]
    schedule = _timed(instance, sequence, first_job)
    doubts = []
    # Where jobs may be left out, nearly any line of small numbers passes for a sequence.
    if instance.jobs_are_optional and not lines:
        doubts.append("the answer is blank, and was taken to accept no job; print [] if that is meant")
    elif instance.jobs_are_optional and len(lines) > 1 and not is_file:
        doubts += _doubts_about_last_line(instance, schedule, lines, first_job)
    return schedule, doubts


def _lanes(instance: Instance, text: str, is_file: bool) -> list[str] | None:
    """The text of each machine's sequence, or None where one sequence serves all machines."""
    lines = [line for line in text.splitlines() if line.strip()]
    in_brackets = re.findall(r"\[([^][]*)\]", text if is_file else lines[-1])
    if len(in_brackets) == instance.machines:
        return in_brackets
    if not instance.one_machine_per_job:
        last = lines[-instance.machines :]
        return last if [len(words_of(line)) for line in last] == [instance.n] * instance.machines else None
    for candidates in (text.splitlines(), lines):  # a blank line is an idle machine, or else nothing
        last = ["" if line.strip() == "-" else line for line in candidates[-instance.machines :]]
        if len(last) == instance.machines and sum(len(words_of(line)) for line in last) == instance.n:
            return last
    is_one_list = len(words_of(lines[-1])) == instance.n or (is_file and len(lines) == instance.n > instance.machines)
    if len(in_brackets) > 1 or not is_one_list:
        raise ValueError(
            f"it must end in {instance.machines} lines, one for each machine ('-' for an idle one), "
            f"which together hold the {instance.n} jobs"
        )
    return None


def _jobs(line: str, first_job: int) -> list[int]:
    words = words_of(line)
    for word in words:
        if not re.fullmatch(r"[-+]?\d+", word):
            raise ValueError(f"'{word[:40]}' is not the number of a job")
    return [int(word) - first_job for word in words]


def _timed(instance: Instance, sequence: list[Any], first_job: int) -> Schedule:
    try:
        return schedule_of(instance, sequence)
    except InfeasibleScheduleError as error:
        raise ValueError(f"{error} (first_job = {first_job})") from None


def _doubts_about_last_line(instance: Instance, schedule: Schedule, lines: list[str], first_job: int) -> list[str]:
    above = None
    with suppress(ValueError):
        above = _timed(instance, _jobs(lines[-2], first_job), first_job)
    if above is None or (check(instance, above) > check(instance, schedule)) != instance.maximise:
        return []
    if words_of(lines[-1]) == [str(len(words_of(lines[-2])))]:
        raise ValueError("its last line seems to count the jobs of the line above; print the sequence last")
    return ["the sequence was taken from the last line, although the line above it holds a better one"]
