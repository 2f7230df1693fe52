"""Reading small tables in tests, and the right answer for them by enumeration."""

from itertools import permutations

from openpyxl import Workbook

import schedlab
from harness import write
from schedlab_instances.model.checker import check, schedule_of
from schedlab_instances.model.scaling import in_file_units


def read(folder, jobs, setups=None, **options):
    setups = write(folder, "setups.csv", setups) if setups else None
    return schedlab.read(write(folder, "jobs.csv", jobs), setups=setups, **options)


def workbook(path, change=None, **sheets):
    book = Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    if change:
        change(book)
    book.save(path)
    return path


def numbers(named, *names):
    """The arrays in the table's own units."""
    arrays = in_file_units(named)
    return [arrays[name].tolist() for name in names]


def optimum(named):
    """Of an instance with one machine."""
    instance = named.instance
    values = [check(instance, schedule_of(instance, order)) for order in permutations(range(instance.n))]
    return named.units.objective(max(values) if instance.maximise else min(values))


def says(named, words):
    return any(words in note for note in named.notes)
