"""The machines of a table, from --machines, the columns of times and a Machine column, and what each can do."""

import re
from typing import NamedTuple

from schedlab_instances.files.numbers import Exact
from schedlab_instances.model.errors import InputError, located, suggest
from schedlab_instances.model.limits import check_size
from schedlab_instances.tables.cells.sheet import is_blank
from schedlab_instances.tables.instance.job_table import JobTable
from schedlab_instances.tables.vocabulary import folded

_ANY = ("any", "all", "*", "either", "both")
_ALTERNATIVES = re.compile(r"[,;|/\n]|\s+or\s+", re.IGNORECASE)
_IN_A_ROW = re.compile(r"\+|>|→|\s+then\s+", re.IGNORECASE)


class Machines(NamedTuple):
    names: tuple[str, ...]
    are_named: bool  # or else they are only numbered
    processing: list[list[Exact | None]]  # [machine][job]; None where the machine cannot do the job

    def named_in(self, text: str) -> list[int]:
        """The machines that a cell lists. A blank stands for all."""
        keys = [_key(name) for name in self.names]
        listed = _listed(text, keys)
        for name in listed:
            if _key(name) not in keys:
                raise InputError(f"there is no machine '{name}'; {suggest(name, self.names)}")
        return [keys.index(_key(name)) for name in listed] or list(range(len(keys)))


def machines_of(table: JobTable) -> Machines:
    cells = table.texts("machine") if table.has("machine") else []
    names, are_named = _names(table, cells)
    check_size(len(table.jobs), len(names), full_setups=False)
    times = table.times_by_machine() if table.machines else [table.numbers("processing")] * len(names)
    machines = Machines(tuple(names), are_named, [list(row) for row in times])
    for job, cell in enumerate(cells):
        with located(table.place(job, "machine")):
            allowed = machines.named_in(cell)
            if all(times[machine][job] is None for machine in allowed):
                raise InputError(f"the job has no processing time on {cell or 'any machine'}")
        for machine in set(range(len(names))) - set(allowed):
            machines.processing[machine][job] = None
    if len(names) > 1:
        table.note(f"each job runs on one of {len(names)} machines" + f": {', '.join(names)}" * are_named)
    if table.machines and any(0 in row for row in machines.processing):
        table.note("a time of 0 means that the machine does the job at once; leave the cell blank if it cannot")
    return machines


def _names(table: JobTable, cells: list[str]) -> tuple[list[str], bool]:
    count, given = _option(table.option("machines"))
    if table.machines:
        if count not in (None, len(table.machines)) or not set(map(_key, given)) <= set(map(_key, table.machines)):
            raise InputError(f"--machines does not fit the columns of times, which name {', '.join(table.machines)}")
        return table.machines, True
    if given:
        return given, True
    found: dict[str, str] = {}
    for job, cell in enumerate(cells):
        with located(table.place(job, "machine")):
            found = {_key(name): name for name in _listed(cell, [])} | found
    numbers = [str(machine + 1) for machine in range(count or max(1, len(found)))]
    if found.keys() <= set(numbers):
        return numbers, False
    _refuse_lists_without_commas(found)
    if len(found) > len(numbers):
        raise InputError(f"--machines gives {count}, but the table names {', '.join(sorted(found.values()))}")
    spare = [f"spare {machine + 1}" for machine in range(len(numbers) - len(found))]
    return [*sorted(found.values(), key=_in_natural_order), *spare], True


def _option(text: str | None) -> tuple[int | None, list[str]]:
    """The number of machines, and their names if they are given."""
    if text is None:
        return None, []
    with located(f"--machines {text[:60]}"):
        if re.fullmatch(r"\s*[-+]?[0-9.]+\s*", text):
            if not re.fullmatch(r"\s*[0-9]{1,9}\s*", text):
                raise InputError("a count is a whole number")
            check_size(1, int(text))
            return int(text), []
        names = [name.strip() for name in re.split("[,;]", text)]
        if "" in names or len(set(map(_key, names))) < len(names):
            raise InputError("give a count, or different names with commas between them")
    return len(names), names


def _listed(text: str, known: list[str]) -> list[str]:
    """The names in a cell. The name of a known machine may hold a slash or a comma."""
    if _key(text) in known:
        return [text]
    if is_blank(text) or text.lower() in _ANY:
        return []
    if _IN_A_ROW.search(text):
        raise InputError(
            f"'{text}' asks for several operations in a row, which schedlab does not model; "
            "if any one of the machines will do, put commas between them"
        )
    if all(_key(word) in known for word in text.split()):
        return text.split()
    return [name.strip() for name in _ALTERNATIVES.split(text) if name.strip()]


def _refuse_lists_without_commas(found: dict[str, str]) -> None:
    for name in found.values():
        if len(name.split()) > 1 and all(_key(word) in found for word in name.split()):
            raise InputError(f"'{name}' may be one machine or several; name all machines (--machines A,B)")


def _key(name: str) -> str:
    return "".join(folded(name).split())


def _in_natural_order(name: str) -> str:
    """Press 2 comes before Press 10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), folded(name))
