from schedlab_instances.tables.values.calendar import Calendar

__all__ = ["Calendar"]
