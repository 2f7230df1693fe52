"""The letters e and t, which papers use for a revenue, for a due window, and for the costs of missing a due date."""

from schedlab_instances.model.errors import InputError
from schedlab_instances.tables.columns.columns import Columns

_E, _T = ("e", "ej", "ei"), ("t", "tj", "ti")


def settle_letters(columns: Columns) -> None:
    """The other columns decide. Where they do not, the user must."""
    t = next((column for column in columns.free() if columns.headers[column].plain in _T), None)
    if "revenue" in columns.settled or columns.headers[columns.of.get("revenue", 0)].plain not in _E:
        if t is not None and columns.header("earliness_weight").lower() in _E and "weight" not in columns.settled:
            columns.of.setdefault("weight", t)
        elif t is not None and not columns.gives("processing") and not columns.gives("quantity"):
            columns.of["processing"] = t
        return
    if "revenue" not in columns.of or columns.gives("deadline") or columns.gives("release"):
        return
    e = columns.header("revenue")
    if t is not None and not columns.gives("due"):
        columns.of["window_start"], columns.of["window_end"] = columns.of.pop("revenue"), t
    elif t is not None:
        late = columns.headers[t].text
        raise InputError(
            f"beside a due date, columns '{e}' and '{late}' may be costs (--column earliness_weight={e} --column "
            f"weight={late}), a window (--column window_start={e} --column window_end={late} --column due=), "
            f"or results to leave out (--column {e}=)"
        )
    elif columns.gives("weight"):
        raise InputError(
            f"column '{e}' may be the cost of earliness (--column earliness_weight={e}) "
            f"or a revenue (--column revenue={e})"
        )
