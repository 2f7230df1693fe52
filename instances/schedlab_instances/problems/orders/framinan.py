"""The framinan format: `m n`, then for each order m processing times and a due date. It has no setups."""

import numpy as np

from schedlab_instances.files.format import Match, Source, TextFormat
from schedlab_instances.files.lines import join_rows, one_job_per_line
from schedlab_instances.model.errors import InputError, located
from schedlab_instances.model.limits import check_size
from schedlab_instances.model.named_instance import NamedInstance
from schedlab_instances.problems.orders.instance import OrdersInstance


def _match(source: Source) -> Match:
    if source.widths(2) != [2, source.leading_integer() + 1]:
        return Match.NONE
    return Match.EXACT if len(source.lines) == source.leading_integer(1) + 1 else Match.LIKELY


def _read(source: Source) -> list[NamedInstance]:
    cursor = source.cursor()
    machines, n = cursor.integer_row(2, "the numbers of machines and orders")
    with located(f"line {source.lines[0].number}"):
        check_size(n, machines)
    rows = np.array([cursor.integer_row(machines + 1, f"order {order + 1}", signed=True) for order in range(n)])
    cursor.finish()
    with one_job_per_line(source.lines[1:]):
        instance = OrdersInstance(processing=rows.T[:-1], due=rows.T[-1])
    return [NamedInstance(source.stem, instance, {"machines": machines})]


def _write(instance: OrdersInstance) -> str:
    if instance.setup.any():
        raise InputError("the framinan format holds no setups; use json")
    rows = np.vstack([instance.processing, instance.due]).T
    return join_rows([[instance.machines, instance.n], *rows.tolist()])


FRAMINAN = TextFormat(
    "framinan", _match, _read, _write, order="m and n, then a row of m processing times and a due date for each order"
)
