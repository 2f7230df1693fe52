"""The format of Cesaret et al.: rows r, p, d, deadline, e, w, then setups, with a dummy order at each end."""

import re

import numpy as np

from schedlab_instances.files.format import Match, Source, TextFormat
from schedlab_instances.files.lines import join_rows
from schedlab_instances.model.errors import FieldError, InputError, located
from schedlab_instances.model.limits import check_size
from schedlab_instances.model.named_instance import NamedInstance
from schedlab_instances.problems.acceptance.instance import AcceptanceInstance

_TIME_ROWS = {"release": "release dates", "processing": "processing times", "due": "due dates", "deadline": "deadlines"}
_MONEY_ROWS = {"revenue": "revenues", "weight": "weights"}
_ROWS = [*_TIME_ROWS, *_MONEY_ROWS]


def _match(source: Source) -> Match:
    width = source.widths(1)[0]
    if width < 3 or source.lines[0].cells[0] not in ("0", "0.0"):
        return Match.NONE
    return Match.EXACT if len(source.lines) == width + len(_ROWS) else Match.LIKELY


def _read(source: Source) -> list[NamedInstance]:
    width = source.widths(1)[0]
    with located(f"line {source.lines[0].number if source.lines else 1}"):
        check_size(max(0, width - 2))
    cursor = source.cursor()
    times = {
        name: cursor.integer_row(width, f"the {what}", signed=name in ("due", "deadline"))[1:-1]
        for name, what in _TIME_ROWS.items()
    }
    money = {name: cursor.real_row(width, f"the {what}")[1:-1] for name, what in _MONEY_ROWS.items()}
    setups = [cursor.integer_row(width, f"the setups after order {order}")[1:-1] for order in range(width)]
    cursor.finish()
    try:
        instance = AcceptanceInstance.of(**times, **money, setup=setups[1:-1], initial_setup=setups[0])
    except FieldError as error:
        raise InputError(f"line {source.lines[_ROWS.index(error.field)].number}: {error}") from None
    design = re.search(r"Tao(\d)R(\d)", source.stem)
    features = {"tau": int(design[1]) / 10, "R": int(design[2]) / 10} if design else {}
    return [NamedInstance(source.stem, instance, features)]


def _write(instance: AcceptanceInstance) -> str:
    rows = [[0, *getattr(instance, name).tolist(), 0] for name in _ROWS]
    rows[_ROWS.index("due")][-1] = int(instance.due.max())
    rows[_ROWS.index("deadline")][-1] = int(instance.deadline.max())
    setups = np.pad(np.vstack([instance.initial_setup, instance.setup]), ((0, 1), (1, 1)))
    return join_rows(rows + setups.tolist(), ",")


CESARET = TextFormat(
    "cesaret",
    _match,
    _read,
    _write,
    order="release dates, processing times, due dates, deadlines, revenues, weights, then setups",
)
