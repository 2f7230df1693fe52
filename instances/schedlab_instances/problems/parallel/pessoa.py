"""The format of Pessoa, Uchoa, Poggi de Aragão and Rodrigues (2010): identical machines; weighted tardiness.

It holds n, and a line each of processing times, weights and due dates. The number of machines is only in the
file's name, as in wt40-2m-1.
"""

import re

from schedlab_instances.files.format import Match, Source, TextFormat
from schedlab_instances.files.lines import count_cells
from schedlab_instances.model.errors import InputError, located
from schedlab_instances.model.limits import check_size
from schedlab_instances.model.named_instance import NamedInstance
from schedlab_instances.problems.parallel.instance import ParallelInstance

_MACHINES_IN_NAME = re.compile(r"(?i)(?<![a-z0-9])(\d{1,3})m(?![a-z0-9])")


def _match(source: Source) -> Match:
    n, is_named = source.leading_integer(), _MACHINES_IN_NAME.search(source.stem)
    if n == 0 or source.widths(1) != [1]:
        return Match.NONE
    if is_named and count_cells(source.lines) == 1 + 3 * n:
        return Match.EXACT
    # With three jobs, a row for each job looks the same.
    if n != 3 and source.widths(5) == [1, n, n, n, 0]:
        return Match.EXACT if n > 1 else Match.WEAK
    return Match.EXACT if is_named and source.widths(2)[1] == n and len(source.lines) <= 4 else Match.NONE


def _read(source: Source) -> list[NamedInstance]:
    cursor = source.cursor()
    (n,) = cursor.integer_row(1, "the number of jobs")
    with located(f"line {source.lines[0].number}"):
        check_size(n)
    processing = cursor.integers(n, "the processing times")
    weight = cursor.integers(n, "the weights")
    due = cursor.integers(n, "the due dates", signed=True)
    cursor.finish()
    machines = _machines(source)
    check_size(n, machines, full_setups=False)
    instance = ParallelInstance.of(processing=[processing] * machines, weight=weight, due=due)
    return [NamedInstance(source.stem, instance, {"machines": machines})]


def _machines(source: Source) -> int:
    if found := _MACHINES_IN_NAME.search(source.stem):
        return int(found[1])
    raise InputError("a pessoa file has the number of machines in its name alone; name it as in wt40-2m-1.txt")


PESSOA = TextFormat(
    "pessoa", _match, _read, order="n, processing times, weights, due dates; the machines are in the name"
)
