"""What a header means by its words alone."""

import re
from collections.abc import Iterable, Mapping
from difflib import SequenceMatcher
from enum import IntEnum
from typing import NamedTuple

from schedlab_instances.files.options import ReadOptions, problem_options
from schedlab_instances.tables.headers.header import Header, counts_things, parse_header
from schedlab_instances.tables.vocabulary import COLUMNS, Column, plain_header, words, words_of

_TIME_ON_MACHINE = re.compile(
    r"(?i)(processing[\W_]*time|processing|duration|p|time|tempo|tiempo|zeit|temps|dauer|durée|duração|duración)"
    r"(?:[\W_]+|(?=\d))((?:on|na|en|auf|sur)\s+)?(\w.*)"
)
_SURELY_A_TIME = ("processingtime", "duration", "p")
_HEADERS_IN_A_MESSAGE = 20


class Rank(IntEnum):
    USUAL = 0
    TRANSLATED = 1
    WEAK = 2


class Meaning(NamedTuple):
    rank: Rank
    position: int  # among the column's spellings
    name: str


class Meanings:
    """The shared vocabulary, with the columns that problems add to it and the headers that the user names."""

    def __init__(self, options: ReadOptions, declared: Iterable[Column] = ()) -> None:
        self.columns = COLUMNS | {column.name: column for column in declared}
        self.mapping: Mapping[str, str] = options.columns
        self._mapped = {plain_header(text) for pair in options.columns.items() for text in pair} - {""}
        self._machines = {plain_header(name): name for name in _named_machines(options)}
        self.has_machines = any(problem_options()[name].names_machines for name in options.of_problems)
        self._spelled: dict[str, Meaning] = {}
        for column in self.columns.values():
            for rank, spellings in zip(Rank, (column.usual, column.translated, column.weak), strict=True):
                for position, spelling in enumerate(spellings):
                    self._spelled.setdefault(plain_header(spelling), Meaning(rank, position, column.name))

    def column_named(self, text: str) -> str | None:
        """The column that the left side of `--column` names."""
        meaning = self._spelled.get(plain_header(text))
        return text if text in self.columns else meaning.name if meaning else None

    def of(self, header: Header) -> Meaning | None:
        meaning = self._spelled.get(header.plain) or self._without_unit(header) or self._with_symbol(header)
        meaning = meaning or self._without_qualifier(header)
        measure = header.measure
        if meaning and meaning.name == "weight" and (counts_things(measure.unit) or measure.is_per_piece):
            return None  # a mass or a quantity
        if meaning and meaning.name == "weight" and self._is_qualified(header):
            return None
        if meaning and meaning.name in ("processing", "rate") and measure.is_per_piece:
            is_money = measure.unit in words("money")
            return None if is_money else meaning._replace(name="unit_time")
        if meaning and meaning.name in ("processing", "unit_time", "rate") and measure.unit in words("money"):
            return None
        if measure.per_time and counts_things(measure.unit) and (not meaning or meaning.name != "quantity"):
            return Meaning(meaning.rank if meaning else Rank.WEAK, 0, "rate")
        return meaning or self._by_unit_alone(header)

    def machine_of(self, header: Header) -> str | None:
        """The machine whose processing times the header announces, as in M1, Line 2, p_saw or Duration on saw."""
        text = re.sub(r"\s*[(\[].*", "", header.text, flags=re.DOTALL)
        if header.plain in self._machines:
            return self._machines[header.plain]
        if len(header.name) == 2 and header.name[0] in words("machines") and _is_a_tag(header.name[1]):
            return text
        parts = _TIME_ON_MACHINE.fullmatch(text)
        if not parts or self.of(header):
            return None
        prefix, preposition, machine = parts.groups()
        named = words_of(machine)
        if not named or words("not_machines").intersection(header.name[1:]) or named == ["machine"]:
            return None
        is_a_machine = named[0] in words("machines") or _is_a_tag(named[-1]) or plain_header(machine) in self._machines
        return machine if is_a_machine or preposition or plain_header(prefix) in _SURELY_A_TIME else None

    def hints_at(self, header: Header, name: str) -> bool:
        """Whether the header has a word that suggests the column, though it may be none of its spellings."""
        meaning = self.of(header)
        if meaning and meaning.rank < Rank.WEAK and meaning.name != "family":
            return meaning.name == name and bool(self.columns[name].hints)
        return any(_is_hint(hint, header) for hint in self.columns[name].hints)

    def is_a_start(self, header: Header) -> bool:
        return not words("starts").isdisjoint(header.name) and "earliest" not in header.name and not self.of(header)

    def known_in(self, texts: Iterable[str]) -> set[str]:
        """What the texts would mean as a row of headers. The more there is, the surer that they are one."""
        known = set()
        for header in (parse_header(text) for text in texts if text and not text[0].isdigit()):
            if meaning := self.of(header):
                known.add(meaning.name)
            elif header.plain in self._mapped:
                known.add(self._mapped_name(header))
            elif self.machine_of(header):
                known.add("machine times" if "processing" in known else "processing")
        return known

    def nearest(self, texts: Iterable[str], name: str) -> str:
        """For a message: the headers that were found, and the one that is most like a spelling of the column."""
        found = [text[:40] for text in texts if text]
        column = self.columns[name]
        spellings = [plain_header(text) for text in (*column.usual, *column.translated) if len(text) > 2]

        def likeness(text: str) -> float:
            return max(SequenceMatcher(None, plain_header(text), spelling).ratio() for spelling in spellings)

        unknown = [text for text in found[:_HEADERS_IN_A_MESSAGE] if not self.of(parse_header(text))]
        best = max(unknown, key=likeness, default=None)
        listed = ", ".join(found[:_HEADERS_IN_A_MESSAGE]) + (", ..." if len(found) > _HEADERS_IN_A_MESSAGE else "")
        return f"the headers are {listed}" + (f", and the nearest to {name} is '{best}'" if best else "")

    def _is_qualified(self, header: Header) -> bool:
        """Whether the brackets after a weight may make it something else, as (m3) or (1 = highest) do."""
        inside = [word for word in words_of(header.unread) if word.isalpha()]
        is_a_spelling = self.column_named(header.unread) == "weight"
        return bool(inside) and not is_a_spelling and words("about_weights").isdisjoint(inside)

    def _mapped_name(self, header: Header) -> str:
        names = [name for name, text in self.mapping.items() if plain_header(text) == header.plain]
        return self.column_named(names[0].partition(":")[0]) or header.plain if names else header.plain

    def _without_unit(self, header: Header) -> Meaning | None:
        meaning = self._spelled.get(header.stem)
        if meaning is None or (self.columns[meaning.name].kind == "label" and header.measure.unit):
            # "Machine hours" and "Job minutes" are times.
            is_a_time = meaning and meaning.name in ("job", "machine") and header.measure.time
            return Meaning(Rank.WEAK, 0, "processing") if is_a_time else None
        return meaning._replace(rank=max(meaning.rank, Rank.TRANSLATED))

    def _with_symbol(self, header: Header) -> Meaning | None:
        """A name beside its symbol, as in "Due date d_j" or "Temps (pj)"."""
        for split in (-1, -2):
            name, symbol = (self._spelled.get("".join(part)) for part in (header.name[:split], header.name[split:]))
            if name and symbol and name.name == symbol.name:
                return name._replace(rank=max(name.rank, Rank.TRANSLATED))
        return None

    def _without_qualifier(self, header: Header) -> Meaning | None:
        meaning = self._spelled.get("".join(word for word in header.name if word not in words("qualifiers")))
        is_a_time = (
            meaning and (meaning.rank < Rank.WEAK or header.measure.is_per_piece) and self.columns[meaning.name].is_time
        )
        is_spelled_out = sum(len(word) for word in header.name if word not in words("qualifiers")) > 2
        return meaning._replace(rank=Rank.WEAK) if meaning and is_a_time and is_spelled_out else None

    def _by_unit_alone(self, header: Header) -> Meaning | None:
        if header.name or not header.measure.unit:
            return None
        if header.measure.time:
            return Meaning(Rank.WEAK, 0, "unit_time" if header.measure.is_per_piece else "processing")
        return Meaning(Rank.WEAK, 0, "quantity") if counts_things(header.measure.unit) else None


def _is_hint(hint: str, header: Header) -> bool:
    """A symbol must be the whole header, a short word one of its words, and a long one may be part of a compound."""
    if len(hint) <= 2:
        return header.stem == hint
    if len(hint) == 3:
        return hint in header.name
    return any(word.startswith(hint) for word in header.name) or (len(hint) > 5 and hint in header.stem)


def _is_a_tag(word: str) -> bool:
    return word.isdecimal() or len(word) == 1


def _named_machines(options: ReadOptions) -> list[str]:
    declared = problem_options()
    lists = [(declared[name], text) for name, text in options.of_problems.items() if declared[name].names_machines]
    names = [name.strip() for option, text in lists for name in text.split(option.separator)]
    return [name for name in names if name and not name.isdigit()]
