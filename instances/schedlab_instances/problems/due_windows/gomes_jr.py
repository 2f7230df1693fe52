"""The format of Gomes Jr. et al. and of Rosa: n, then rows `id p E T alpha beta`, then n × n setups."""

import numpy as np

from schedlab_instances.files.format import Match, Source, TextFormat
from schedlab_instances.files.lines import count_cells, join_rows, one_job_per_line
from schedlab_instances.model.errors import InputError, located
from schedlab_instances.model.limits import check_size
from schedlab_instances.model.named_instance import NamedInstance
from schedlab_instances.problems.due_windows.instance import DueWindowsInstance

_COLUMNS = ("processing", "window_start", "window_end", "earliness_weight", "tardiness_weight")


def _match(source: Source) -> Match:
    n = source.leading_integer()
    if source.widths(2) != [1, 6] or source.lines[1].cells[0] not in ("0", "1"):
        return Match.NONE
    return Match.EXACT if count_cells(source.lines[1:]) == n * (n + 6) else Match.LIKELY


def _read(source: Source) -> list[NamedInstance]:
    cursor = source.cursor()
    (n,) = cursor.integer_row(1, "the number of jobs")
    with located(f"line {source.lines[0].number}"):
        check_size(n)
    jobs = np.array([cursor.integer_row(6, f"job {job + 1}", signed=True) for job in range(n)])
    if (wrong := np.flatnonzero(np.diff(jobs[:, 0]) != 1)).size:
        raise InputError(f"line {source.lines[wrong[0] + 2].number}: job numbers must rise by one")
    setup = [cursor.integer_row(n, f"the setups after job {job + 1}") for job in range(n)]
    cursor.finish()
    with one_job_per_line(source.lines[1:]):
        instance = DueWindowsInstance.of(**dict(zip(_COLUMNS, jobs.T[1:], strict=True)), setup=setup)
    return [NamedInstance(source.stem, instance)]


def _write(instance: DueWindowsInstance) -> str:
    jobs = np.column_stack([np.arange(1, instance.n + 1), *(getattr(instance, name) for name in _COLUMNS)])
    return join_rows([[instance.n], *jobs.tolist(), *instance.setup.tolist()], "\t")


GOMES_JR = TextFormat(
    "gomes-jr", _match, _read, _write, order="n, a row `id p E T alpha beta` for each job, then n × n setups"
)
