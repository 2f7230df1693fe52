"""The format of Tanaka, Fujikuma and Araki: n, then a row `p d w` for each job. It has no setups."""

import re

import numpy as np

from schedlab_instances.files.format import Match, Source, TextFormat
from schedlab_instances.files.lines import join_rows, one_job_per_line
from schedlab_instances.model.errors import InputError, located
from schedlab_instances.model.limits import check_size
from schedlab_instances.model.named_instance import NamedInstance
from schedlab_instances.problems.tardiness.instance import TardinessInstance

_PUBLISHED_WEIGHTS = {str(weight) for weight in range(1, 11)}
_FEWEST_PUBLISHED_JOBS = 40


def _match(source: Source) -> Match:
    """Three bare columns could come in any order, so only a file like the published ones is taken unasked."""
    if source.widths(2) != [1, 3]:
        return Match.NONE
    rows = source.lines[1:]
    is_like_published = len(rows) >= _FEWEST_PUBLISHED_JOBS and all(row.cells[-1] in _PUBLISHED_WEIGHTS for row in rows)
    return Match.EXACT if is_like_published else Match.LIKELY if re.match(r"wt\d+_\d+$", source.stem) else Match.NONE


def _read(source: Source) -> list[NamedInstance]:
    cursor = source.cursor()
    (n,) = cursor.integer_row(1, "the number of jobs")
    with located(f"line {source.lines[0].number}"):
        check_size(n)
    processing, due, weight = np.array([cursor.integer_row(3, f"job {job + 1}", signed=True) for job in range(n)]).T
    cursor.finish()
    with one_job_per_line(source.lines[1:]):
        return [NamedInstance(source.stem, TardinessInstance(processing=processing, due=due, weight=weight))]


def _write(instance: TardinessInstance) -> str:
    if instance.setup.any() or instance.initial_setup.any():
        raise InputError("the tanaka format holds no setups; use cicirello or json")
    return join_rows([[instance.n], *np.column_stack([instance.processing, instance.due, instance.weight]).tolist()])


TANAKA = TextFormat(
    "tanaka", _match, _read, _write, order="n, then a row of processing time, due date and weight for each job"
)
