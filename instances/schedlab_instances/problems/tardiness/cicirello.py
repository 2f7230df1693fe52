"""Cicirello's format: labelled sections, and setups as `from to time` with −1 for the initial state."""

import re

import numpy as np

from schedlab_instances.files.format import Match, Source, TextFormat
from schedlab_instances.files.lines import Cursor, Line
from schedlab_instances.model.errors import InputError, located
from schedlab_instances.model.limits import check_size
from schedlab_instances.model.named_instance import Feature, NamedInstance
from schedlab_instances.model.schedule import Ints
from schedlab_instances.problems.tardiness.instance import TardinessInstance

_SETUP = re.compile(r"(-?[0-9]{1,9}) ([0-9]{1,9}) ([0-9]{1,12})")
_FEATURES = {"tau": "tau", "r": "R", "eta": "eta"}
# Other programs read this header by position, so the writer keeps all its lines.
_GENERATOR_KEYS = ("Tau", "R", "Eta", "P_bar", "P_MIN", "P_MAX", "S_bar", "MAX_WEIGHT", "C_max", "D_bar")


def _match(source: Source) -> Match:
    return (
        Match.EXACT
        if re.search(r"(?i)problem\s+size\s*:|begin\s+(generator|problem)", source.text[:2000])
        else Match.NONE
    )


def _read(source: Source) -> list[NamedInstance]:
    sections = _sections(source.text)

    def numbers(label: str, count: int, signed: bool = False) -> list[int]:
        cursor = Cursor(_section(sections, label, source))
        values = cursor.integers(count, f"'{label}'", signed=signed)
        cursor.finish()
        return values

    (n,) = numbers("problem size", 1)
    with located(f"line {sections['problem size'][0].number}"):
        check_size(n)
    processing, weight, due = numbers("process times", n), numbers("weights", n), numbers("duedates", n, True)
    setups = _setups(_section(sections, "setup times", source), n)
    if "end problem specification" not in sections:
        raise InputError(f"line {sections['setup times'][-1].number}: the closing line is missing")
    instance = TardinessInstance.of(
        processing=processing, weight=weight, due=due, setup=setups[1:], initial_setup=setups[0]
    )
    return [NamedInstance(source.stem, instance, _features(sections))]


def _sections(text: str) -> dict[str, list[Line]]:
    sections: dict[str, list[Line]] = {}
    current: list[Line] = []
    for number, line in enumerate(text.replace(";", " ").replace("\u00a0", " ").split("\n"), 1):
        if (":" in line and line.strip()[0].isalpha()) or line.strip().lower().startswith(("begin ", "end ")):
            label, _, line = line.partition(":")
            current = sections.setdefault(" ".join(label.lower().split()), [])
        if cells := line.split():
            current.append(Line(number, cells))
    return sections


def _section(sections: dict[str, list[Line]], label: str, source: Source) -> list[Line]:
    if not sections.get(label):
        last = source.text.rstrip().count("\n") + 1
        raise InputError(f"line {last}: the file ends without values for '{label}'")
    return sections[label]


def _setups(lines: list[Line], n: int) -> Ints:
    setups = np.full((n + 1, n), -1)
    for line in lines:
        if plain := _SETUP.fullmatch(" ".join(line.cells)):
            before, after, time = map(int, plain.groups())
        else:
            before, after, time = Cursor([line]).integer_row(3, "a setup (from, to, time)", signed=True)
        if not (-1 <= before < n and 0 <= after < n):
            raise InputError(f"line {line.number}: jobs run from 0 to {n - 1}, not from {before} to {after}")
        if time < 0 or setups[before + 1, after] >= 0:
            cause = "is negative" if time < 0 else "stands twice"
            raise InputError(f"line {line.number}: the setup from {before} to {after} {cause}")
        setups[before + 1, after] = time
    np.fill_diagonal(setups[1:], 0)
    if (missing := np.argwhere(setups < 0)).size:
        before, after = missing[0]
        raise InputError(f"line {lines[-1].number}: the setups end without the one from {before - 1} to {after}")
    return setups


def _features(sections: dict[str, list[Line]]) -> dict[str, Feature]:
    cells = {name: sections[key][0].cells[0] for key, name in _FEATURES.items() if sections.get(key)}
    return {name: float(c.replace(",", ".")) for name, c in cells.items() if re.fullmatch(r"\d+[.,]\d+", c)}


def _write(instance: TardinessInstance) -> str:
    setups = np.vstack([instance.initial_setup, instance.setup]).tolist()
    lines = [
        *("Problem Instance: 1", f"Problem Size: {instance.n}", "Begin Generator Parameters"),
        *(f"{key}: 0" for key in _GENERATOR_KEYS),
        *("End Generator Parameters", "Begin Problem Specification"),
        *("Process Times:", *instance.processing, "Weights:", *instance.weight, "Duedates:", *instance.due),
        "Setup Times:",
        *(f"{i}\t{j}\t{time}" for i, row in enumerate(setups, -1) for j, time in enumerate(row) if i != j),
        "End Problem Specification",
    ]
    return "".join(f"{line}\n" for line in lines)


CICIRELLO = TextFormat(
    "cicirello", _match, _read, _write, order="labelled processing times, weights, due dates and setups"
)
