"""The format of Vallada and Ruiz (2011): unrelated machines with setups; minimise the makespan.

After `n m 1` and a line to skip come n rows of (machine, time) pairs, `SSD`, and for each machine `M<k>` and its
n × n setups. Machines count from 0.
"""

import re

import numpy as np

from schedlab_instances.files.format import Match, Source, TextFormat
from schedlab_instances.files.lines import Cursor, Line, join_rows
from schedlab_instances.model.errors import InputError, located
from schedlab_instances.model.limits import check_size
from schedlab_instances.model.named_instance import NamedInstance
from schedlab_instances.problems.parallel.instance import ParallelInstance
from schedlab_instances.problems.parallel.traits import require_only


def _match(source: Source) -> Match:
    if re.search(r"(?im)^\W*SSD\W*^\W*M\d", source.text):
        return Match.EXACT
    first, second, third = source.widths(3)
    return Match.LIKELY if (first, second) == (3, 1) and third == 2 * source.leading_integer(1) else Match.NONE


def _read(source: Source) -> list[NamedInstance]:
    head, *blocks = _sections(source.lines)
    n, machines = Cursor(head, source.decimal).integers(2, "the numbers of jobs and machines")
    with located(f"line {head[0].number}"):
        check_size(n, machines)
    cursor = Cursor(head[2:] if len(head) > 1 and len(head[1].cells) == 1 else head[1:], source.decimal)
    processing = np.zeros((machines, n), np.int64)
    for job in range(n):
        pairs = cursor.integer_row(2 * machines, f"the machines and times of job {job + 1}")
        if sorted(pairs[::2]) != list(range(machines)):
            line = head[len(head) - n + job].number
            raise InputError(f"line {line}: job {job + 1} must name each of the machines 0 to {machines - 1} once")
        processing[pairs[::2], job] = pairs[1::2]
    cursor.finish()
    if len(blocks) != machines:
        raise InputError(f"line {source.lines[-1].number}: setups for {len(blocks)} of {machines} machines are given")
    setup = np.zeros((machines, n, n), np.int64)
    for machine, (label, *rows) in enumerate(blocks):
        if label.cells[0].upper() != f"M{machine}":
            raise InputError(f"line {label.number}: M{machine} is expected, not {label.cells[0]}")
        if not rows:
            raise InputError(f"line {label.number}: the setups of M{machine} are missing")
        cursor = Cursor(rows, source.decimal)
        setup[machine].flat = cursor.integers(n * n, f"the setups of M{machine}")
        cursor.finish()
    return [NamedInstance(source.stem, ParallelInstance(processing=processing, setup=setup), {"machines": machines})]


def _sections(lines: list[Line]) -> list[list[Line]]:
    """The lines about the jobs, and then each machine's lines, from its label on."""
    sections: list[list[Line]] = [[]]
    for line in lines:
        if len(line.cells) == 1 and re.fullmatch(r"[Mm]\d+", line.cells[0]):
            sections.append([])
        if line.cells[0].upper() != "SSD":
            sections[-1].append(line)
    return sections


def _write(instance: ParallelInstance) -> str:
    require_only(instance, "vallada", "makespan", "setups", "unrelated machines")
    rows = [[value for pair in enumerate(times) for value in pair] for times in instance.processing.T.tolist()]
    text = join_rows([[instance.n, instance.machines, 1], [instance.machines], *rows], "\t") + "SSD\n"
    for machine in range(instance.machines):
        text += f"M{machine}\n" + join_rows(instance.changeovers.of_jobs(machine).tolist(), "\t")
    return text


VALLADA = TextFormat(
    "vallada", _match, _read, _write, order="n and m, each job's time on each machine, then each machine's setups"
)
