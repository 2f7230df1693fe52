from schedlab_instances.tables.cells.sheet import Cell, Sheet, plain_header, read_sheets

__all__ = ["Cell", "Sheet", "plain_header", "read_sheets"]
