from schedlab_instances.tables.cells.opening import read_sheets
from schedlab_instances.tables.cells.sheet import Cell, Sheet
from schedlab_instances.tables.vocabulary import plain_header

__all__ = ["Cell", "Sheet", "plain_header", "read_sheets"]
