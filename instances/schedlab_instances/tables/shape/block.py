"""One table: a header and the rows under it."""

from dataclasses import dataclass, field

from schedlab_instances.tables.cells.sheet import Cell, Row, Sheet


@dataclass
class Block:
    sheet: Sheet
    header: Row
    rows: list[Row]
    notes: list[str] = field(default_factory=list)

    @property
    def width(self) -> int:
        return len(self.header.cells)

    def cells(self, column: int) -> list[Cell]:
        return [row.cell(column) for row in self.rows]

    def texts(self, column: int) -> list[str]:
        return [row.text(column) for row in self.rows]
