"""Matching the names in a table of changeovers with the jobs, their families or their machines."""

from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass, field
from difflib import get_close_matches

from schedlab_instances.model.errors import InputError
from schedlab_instances.tables.changeovers.entries import ANY
from schedlab_instances.tables.changeovers.unlabelled import INITIAL
from schedlab_instances.tables.shape.changeover_shapes import bare_label, label_key
from schedlab_instances.tables.vocabulary import is_among, plain_header, words_of

START, END = -1, -2  # the states before the first job and after the last, beside the groups' indices
_SLIP = 0.75  # how alike two names must be for one to be a misspelling of the other


@dataclass
class Groups:
    """The jobs, in the groups that a table of changeovers names."""

    kind: str  # "job", "family", or the header of another column
    names: list[str]
    of_job: list[int]
    notes: list[str] = field(default_factory=list)
    zero_is_start: bool = True

    def __post_init__(self) -> None:
        self._exact = {name: index for index, name in enumerate(self.names)}
        self._by_key = {label_key(name): index for index, name in enumerate(self.names)}

    def find(self, label: str) -> int | None:
        """The index of the group, START, END, or None for a name that no job has."""
        index = self._exact.get(label, self._by_key.get(bare_label(label, self._by_key.keys())))
        if index is not None:
            return index
        if (
            label in (INITIAL, "", "-1")
            or (label == "0" and self.zero_is_start)
            or is_among(label, "initial", "changeovers")
        ):
            return START
        return END if is_among(label, "final", "changeovers") else None


def choose_groups(labels: Set[str], jobs: list[str], others: Mapping[str, list[str]]) -> Groups:
    """By the column whose cells the labels cover best: the jobs, then the families, then any other."""
    columns = {"job": jobs, **others}
    kind = max(columns, key=lambda kind: _coverage(labels, columns[kind]))
    if _coverage(labels, columns[kind]) == (0, 0):
        for first in (1, 0):
            numbers = [str(first + job) for job in range(len(jobs))]
            if labels >= set(numbers):
                note = f"the changeovers number the jobs from {first}, in the order of their rows"
                return Groups("job", numbers, list(range(len(jobs))), [note])
    return grouped(kind, columns[kind], labels)


def refuse_slips(groups: Groups, unnamed: Sequence[str], unknown: Set[str]) -> None:
    """A row with * would cover a misspelt name in silence."""
    for name in unnamed:
        rivals = [*unknown, *(other for other in groups.names if other not in unnamed)]
        spelled = [rival for rival in rivals if words_of(rival)[-1:] != [] and not _differ_in_a_tag(name, rival)]
        if near := get_close_matches(name, spelled, n=1, cutoff=_SLIP):
            raise InputError(
                f"the changeovers do not name the {groups.kind} '{name}', but they name '{near[0]}'; "
                f"correct the spelling, or give '{name}' a row of its own"
            )


def machine_named(captions: Sequence[str], machines: Sequence[str]) -> str:
    """The machine whose name ends or begins one of the captions, or ANY."""
    for caption in map(words_of, captions):
        for machine in sorted(machines, key=len, reverse=True):
            name = words_of(machine)
            if name and (caption[-len(name) :] == name or (caption[: len(name)] == name and not machine.isdigit())):
                return machine
            if plain_header(" ".join(caption)).endswith(plain_header(machine)) and len(name) > 1:
                return machine
    return ANY


def _differ_in_a_tag(first: str, second: str) -> bool:
    """As "Type A" and "Type B" or "SKU 101" and "SKU 102" do."""
    different = set(words_of(first)) ^ set(words_of(second))
    return all(word.isdecimal() or len(word) <= 2 for word in different)


def _coverage(labels: Set[str], names: list[str]) -> tuple[int, int]:
    """How many of the names are labels as they stand, and how many after a prefix such as "Job"."""
    keys = [label_key(name) for name in names]
    known = set(keys) - {""}
    exact, prefixed = set(map(label_key, labels)) & known, {bare_label(label, known) for label in labels} & known
    return sum(key in exact for key in keys), sum(key in prefixed for key in keys)


def grouped(kind: str, cells: list[str], labels: Set[str]) -> Groups:
    """Spellings of one family are merged, unless the changeovers tell them apart."""
    spellings: dict[str, list[str]] = {}
    for name in dict.fromkeys(cells):
        spellings.setdefault(label_key(name), []).append(name)
    merged: dict[str, str] = {}
    notes = []
    for alike in spellings.values():
        are_apart = kind == "job" or len(labels & set(alike)) > 1
        merged |= {name: name if are_apart else alike[0] for name in alike}
        if len(alike) > 1 and not are_apart:
            notes.append(f"{' and '.join(map(repr, alike))} are taken for one {kind}")
    index = {name: position for position, name in enumerate(dict.fromkeys(merged[name] for name in cells))}
    return Groups(kind, list(index), [index[merged[name]] for name in cells], notes)
