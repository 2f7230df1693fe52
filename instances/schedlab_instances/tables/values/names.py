"""The names of a table's jobs."""

from collections import Counter

from schedlab_instances.model.errors import InputError
from schedlab_instances.tables.cells.sheet import Row, UnsavedFormula
from schedlab_instances.tables.columns.columns import Columns
from schedlab_instances.tables.shape.block import Block


def texts_of(block: Block, columns: Columns, name: str) -> list[str]:
    for row in block.rows:
        if isinstance(cell := row.cell(columns.of[name]), UnsavedFormula):
            raise InputError(f"{block.sheet.place(row, columns.header(name))}: {cell.refusal()}")
    return block.texts(columns.of[name])


def job_names(block: Block, columns: Columns) -> list[str]:
    """Different for every row. The lines of one order become jobs of their own."""
    if "job" not in columns.of:
        columns.notes.append("jobs are numbered by their row, from 1; a column can name them (--column job=HEADER)")
        return [str(job + 1) for job in range(len(block.rows))]
    orders = texts_of(block, columns, "job")
    if "" in orders:
        raise InputError(f"{block.sheet.place(block.rows[orders.index('')])}: no job name")
    lines = Counter(orders)
    if len(lines) == len(orders):
        return orders
    parts = texts_of(block, columns, "part") if "part" in columns.of else _counted(orders)
    names = [f"{order}/{part}" if lines[order] > 1 else order for order, part in zip(orders, parts, strict=True)]
    _refuse_repeats(block, columns, orders, names)
    repeated = next(name for order, name in zip(orders, names, strict=True) if lines[order] > 1)
    columns.notes.append(f"each line of an order is a job of its own, with its own lateness, such as {repeated}")
    return names


def _counted(orders: list[str]) -> list[str]:
    seen: Counter[str] = Counter()
    numbers = []
    for order in orders:
        seen[order] += 1
        numbers.append(str(seen[order]))
    return numbers


def _refuse_repeats(block: Block, columns: Columns, orders: list[str], names: list[str]) -> None:
    """A row that repeats another in all that counts may be a slip. A job on two machines may be a routing."""
    first_rows: dict[object, Row] = {}
    for row, order, name in zip(block.rows, orders, names, strict=True):
        content = tuple(row.cell(column) for column in columns.described())
        first = first_rows.setdefault(("order", order), row)
        repeats = [earlier for key in (name, content) if (earlier := first_rows.setdefault(key, row)) is not row]
        stands = (
            f"{block.sheet.place(row)}: job '{order}' already stands in {block.sheet.place((repeats or [first])[0])}"
        )
        if repeats:
            raise InputError(f"{stands}; remove one, or name the jobs by another column (--column job=HEADER)")
        machine = columns.of.get("machine")
        if machine is not None and "part" not in columns.of and first.cell(machine) != row.cell(machine):
            raise InputError(
                f"{stands}, on another machine; schedlab does not model several operations in a row. "
                "If the rows are independent, give them different names, or number them (--column job=)"
            )
