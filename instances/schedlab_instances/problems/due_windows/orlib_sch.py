"""OR-Library's sch files (Biskup and Feldmann): jobs `p a b` with a common due date of ⌊h × Σp⌋."""

import numpy as np

from schedlab_instances.files.format import Match, Source, TextFormat
from schedlab_instances.model.errors import InputError, located
from schedlab_instances.model.limits import MAX_SETUPS, check_size
from schedlab_instances.model.named_instance import NamedInstance
from schedlab_instances.problems.due_windows.instance import DueWindowsInstance

_H_TENTHS = (2, 4, 6, 8)


def _match(source: Source) -> Match:
    return Match.EXACT if source.widths(3) == [1, 1, 3] else Match.NONE


def _read(source: Source) -> list[NamedInstance]:
    cursor, members, cells = source.cursor(), [], 0
    (count,) = cursor.integer_row(1, "the number of instances")
    for member in range(1, max(count, 1) + 1):
        (n,) = cursor.integer_row(1, f"the size of instance {member}")
        with located(f"instance {member}"):
            check_size(n)
            if (cells := cells + len(_H_TENTHS) * n * n) > MAX_SETUPS:
                raise InputError("too many large instances for one file; split it")
        rows = [cursor.integer_row(3, f"job {job + 1} of instance {member}") for job in range(n)]
        processing, earliness, tardiness = np.array(rows).T
        for tenths in _H_TENTHS:
            key = f"{member}-h{tenths / 10}"
            # Each holds an n × n matrix. The first and the last let a message say which members there are.
            if not source.selects(key) and key not in ("1-h0.2", f"{count}-h0.8"):
                continue
            due = np.full(n, processing.sum() * tenths // 10)
            instance = DueWindowsInstance(
                processing=processing,
                window_start=due,
                window_end=due,
                earliness_weight=earliness,
                tardiness_weight=tardiness,
            )
            members.append(NamedInstance(f"{source.stem}#{key}", instance, {"h": tenths / 10}))
    cursor.finish()
    return members


ORLIB_SCH = TextFormat(
    "orlib-sch", _match, _read, order="the number of instances, and for each n and a row `p alpha beta` for each job"
)
