"""What the headers of a table of jobs mean."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from schedlab_instances.model.errors import InputError, suggest
from schedlab_instances.tables.cells.sheet import plain_header

# In order of preference, as `plain_header` leaves them.
_SPELLINGS = {
    "job": "job jobname order ordername task name jobid jobindex jobno jobnumber orderid orderno ordernumber id j",
    "family": "family productfamily jobfamily setupfamily group productgroup product",
    "processing": "processing processingtime processtime proctime duration runtime p pj",
    "due": "due duedate duetime dueat dueby d dj",
    "weight": "weight tardinessweight tardinessunittimecost tardinesscost tardinesspenalty penalty w wj beta",
    "release": "release releasedate releasetime readytime r rj",
    "deadline": "deadline dbar",
    "revenue": "revenue profit e ej",
    "window_start": "windowstart duewindowstart earliest earliestdate earliestduedate duefrom",
    "window_end": "windowend duewindowend latest latestdate latestduedate dueto",
    "earliness_weight": "earlinessweight earlinessunittimecost earlinesscost earlinesspenalty earlypenalty alpha",
    "initial_setup": "initialsetup initialsetuptime firstsetup s0",
}
_MEANING = {spelling: name for name, spellings in _SPELLINGS.items() for spelling in spellings.split()}
_LABELS = ("job", "family")
_MACHINE = re.compile(
    r"(?i)(?:processing[\W_]*time|processing|duration|p)(?:[\W_]+|(?=\d))(?:on\s+)?(\w.*)|((?:machine|m)[\W_]*\d+)"
)


@dataclass
class Columns:
    headers: list[str]
    of: dict[str, int] = field(default_factory=dict)
    machines: dict[str, int] = field(default_factory=dict)  # a processing time for each

    def describe(self, used: set[int]) -> list[str]:
        meaning = {column: name for name, column in self.of.items()}
        meaning |= {column: f"processing on {machine}" for machine, column in self.machines.items()}
        taken = ", ".join(f"{self.headers[column]} ({meaning[column]})" for column in sorted(used))
        ignored = ", ".join(header for column, header in enumerate(self.headers) if header and column not in used)
        return [f"columns used: {taken}", *([f"columns ignored: {ignored}"] if ignored else [])]


def count_known(headers: list[str], mapping: Mapping[str, str]) -> int:
    mapped = {plain_header(text) for pair in mapping.items() for text in pair} - {""}
    plain = {plain_header(header) for header in headers}
    return len(plain & (mapped | _MEANING.keys())) + any(map(_MACHINE.fullmatch, headers))


def recognise(headers: list[str], mapping: Mapping[str, str]) -> Columns:
    """`mapping` gives the header for one of our names; an empty header leaves that name unused."""
    plain = [plain_header(header) for header in headers]
    columns, silenced = _mapped(headers, plain, mapping)
    meaning = _MEANING | ({"e": "window_start", "t": "window_end"} if {"e", "t"} <= set(plain) else {})
    settled, rank = silenced | columns.of.keys(), {spelling: index for index, spelling in enumerate(meaning)}
    free = set(range(len(headers))) - {*columns.of.values(), *columns.machines.values()}
    for column in sorted(free, key=lambda column: (rank.get(plain[column], len(rank)), column)):
        name = meaning.get(plain[column])
        if name is None:
            if "processing" not in settled and (
                machine := _MACHINE.fullmatch(re.sub(r"\s*[(\[].*", "", headers[column]))
            ):
                _claim(columns.machines, machine[1] or machine[2], column, headers)
        elif name not in settled and not (name in _LABELS and name in columns.of):
            _claim(columns.of, name, column, headers)
    if "processing" in columns.of:
        columns.machines.clear()
    elif len(columns.machines) == 1:
        columns.of["processing"] = columns.machines.popitem()[1]
    return columns


def _claim(claims: dict[str, int], name: str, column: int, headers: list[str]) -> None:
    if name in claims:
        both = f"'{headers[claims[name]]}' and '{headers[column]}'"
        raise InputError(f"columns {both} both mean {name}; choose one (--column {name}=HEADER)")
    claims[name] = column


def _mapped(headers: list[str], plain: list[str], mapping: Mapping[str, str]) -> tuple[Columns, set[str]]:
    columns, silenced = Columns(headers), set()
    for name, header in mapping.items():
        reversible = plain_header(name) in plain and plain_header(header) in _MEANING
        if reversible and (plain_header(header) not in plain or plain_header(name) not in _MEANING):
            name, header = header, name  # given as HEADER=name
        kind, _, machine = name.partition(":")
        if plain_header(kind) not in _MEANING:
            raise InputError(f"unknown column name '{kind}'; {suggest(kind, _SPELLINGS)}")
        if not header:
            silenced.add(_MEANING[plain_header(kind)])
        elif plain_header(header) not in plain:
            raise InputError(f"there is no column '{header}'; {suggest(header, filter(None, headers))}")
        else:
            column = headers.index(header) if header in headers else plain.index(plain_header(header))
            (columns.machines if machine else columns.of)[machine or _MEANING[plain_header(kind)]] = column
    return columns, silenced
