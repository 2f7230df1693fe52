"""TSPLIB's format (Reinelt 1991), with explicit distances, as one machine whose setups are the legs of a tour.

The tour begins and ends in city 1, so job k is city k + 1. The makespan is the length of the closed tour.
"""

import re
from typing import Any

import numpy as np

from schedlab_instances.files.format import Match, Source, TextFormat
from schedlab_instances.files.lines import Cursor, Line, join_rows
from schedlab_instances.model.errors import InputError, located
from schedlab_instances.model.limits import check_size
from schedlab_instances.model.named_instance import NamedInstance
from schedlab_instances.model.schedule import Ints
from schedlab_instances.problems.parallel.instance import ParallelInstance
from schedlab_instances.problems.parallel.traits import require_only

# The triangles of a symmetric matrix: the cells that are listed, and their distance from the diagonal.
_TRIANGLES: dict[str, tuple[Any, int]] = {
    **dict.fromkeys(("UPPER_ROW", "LOWER_COL"), (np.triu_indices, 1)),
    **dict.fromkeys(("LOWER_ROW", "UPPER_COL"), (np.tril_indices, -1)),
    **dict.fromkeys(("UPPER_DIAG_ROW", "LOWER_DIAG_COL"), (np.triu_indices, 0)),
    **dict.fromkeys(("LOWER_DIAG_ROW", "UPPER_DIAG_COL"), (np.tril_indices, 0)),
}
_KEYWORD = re.compile(r"\s*([A-Za-z_]+)\s*:?(.*)")
Sections = dict[str, list[Line]]  # by keyword: what follows it on its own line, and the lines of numbers below


def _match(source: Source) -> Match:
    head = source.text[:5000]
    keywords = (r"DIMENSION\s*:?\s*\d", r"EDGE_WEIGHT_(TYPE|FORMAT|SECTION)")
    return Match.EXACT if all(re.search(rf"(?im)^\s*{keyword}", head) for keyword in keywords) else Match.NONE


def _read(source: Source) -> list[NamedInstance]:
    sections = _sections(source.text)
    _choice(sections, "TYPE", "ATSP", "TSP")
    _choice(sections, "EDGE_WEIGHT_TYPE", "EXPLICIT")
    if "FIXED_EDGES_SECTION" in sections:
        raise InputError(f"line {sections['FIXED_EDGES_SECTION'][0].number}: TSPLIB's fixed edges are not covered")
    (cities,) = _numbers(sections, "DIMENSION", 1)
    with located(f"line {sections['DIMENSION'][0].number}: a tour from city 1 through {cities:,} cities has"):
        check_size(cities - 1)
    distance = _distances(sections, cities)
    if (negative := np.argwhere(distance < 0)).size:
        raise InputError("the distance from city {} to city {} is negative".format(*negative[0] + 1))
    instance = ParallelInstance(
        processing=np.zeros((1, cities - 1), np.int64),
        setup=distance[None, 1:, 1:],
        initial_setup=distance[None, 0, 1:],
        final_setup=distance[None, 1:, 0],
    )
    note = "a TSPLIB tour from city 1 and back to it: job k is city k + 1, and the objective is the tour's length"
    return [NamedInstance(source.stem, instance, notes=(note,))]


def _sections(text: str) -> Sections:
    sections: Sections = {}
    lines: list[Line] = []
    for number, line in enumerate(text.split("\n"), 1):
        if keyword := _KEYWORD.match(line):
            lines = sections[keyword[1].upper()] = [Line(number, keyword[2].split())]
        elif line.strip() and not line.lstrip().startswith("#"):
            lines.append(Line(number, line.split()))
    return sections


def _choice(sections: Sections, keyword: str, *covered: str) -> str:
    """The keyword's value. Where it is left out, that is the first of those covered."""
    line = sections.get(keyword, [Line(0, [])])[0]
    value = line.cells[0].upper() if line.cells else covered[0]
    if value not in covered:
        raise InputError(
            f"line {line.number}: TSPLIB's {keyword} {value[:40]} is not covered: use {', '.join(covered)}"
        )
    return value


def _numbers(sections: Sections, keyword: str, count: int) -> list[int]:
    lines = [line for line in sections.get(keyword, ()) if line.cells]
    if not lines:
        raise InputError(f"TSPLIB's {keyword} is missing")
    cursor = Cursor(lines, ".")
    numbers = cursor.integers(count, keyword, signed=True)  # some files mark the diagonal with -1
    cursor.finish()
    return numbers


def _distances(sections: Sections, cities: int) -> Ints:
    layout = _choice(sections, "EDGE_WEIGHT_FORMAT", "FULL_MATRIX", *_TRIANGLES)
    distance = np.zeros((cities, cities), np.int64)
    if layout == "FULL_MATRIX":
        distance.flat[:] = _numbers(sections, "EDGE_WEIGHT_SECTION", cities * cities)
    else:
        indices, offset = _TRIANGLES[layout]
        rows, columns = indices(cities, offset)
        distance[rows, columns] = distance[columns, rows] = _numbers(sections, "EDGE_WEIGHT_SECTION", len(rows))
    np.fill_diagonal(distance, 0)
    return distance


def _write(instance: ParallelInstance) -> str:
    require_only(instance, "tsplib", "makespan", "setups", "initial setups", "final setups")
    if instance.machines > 1 or instance.processing.any():
        raise InputError("the tsplib format holds one machine, and no processing times; use json")
    legs = np.column_stack([instance.final_setup[0], instance.changeovers.of_jobs(0)])
    head = f"NAME: tour\nTYPE: ATSP\nDIMENSION: {instance.n + 1}\nEDGE_WEIGHT_TYPE: EXPLICIT\n"
    rows = join_rows([[0, *instance.initial_setup[0].tolist()], *legs.tolist()])
    return f"{head}EDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION\n{rows}EOF\n"


TSPLIB = TextFormat(
    "tsplib", _match, _read, _write, order="the distances from each city to each other", has_keywords=True
)
