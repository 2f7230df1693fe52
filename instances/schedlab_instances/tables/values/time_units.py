"""The unit of time that a table is solved in, and the units that its headers state."""

from collections.abc import Iterable
from datetime import timedelta
from fractions import Fraction

from schedlab_instances.model.errors import InputError, suggest
from schedlab_instances.tables.headers.header import Header, parse_header, time_unit
from schedlab_instances.tables.vocabulary import folded, words

_NAMES = {timedelta(**{name: 1}): name for name in ("seconds", "minutes", "hours", "days", "weeks")}
_NOT_A_UNIT = 2  # letters; so short a text in brackets is a symbol, such as (pj)


class TimeUnits:
    def __init__(self, given: str | None, durations: Iterable[str] = (), moments: Iterable[str] = ()) -> None:
        """`durations` and `moments` are the headers of the jobs' times. Without a given unit, theirs is taken."""
        self.unit = _named_unit(given) if given else None
        self._is_given = bool(given)
        self._stated: dict[str, str] = {}  # the unit's word, by header
        self._plain: dict[str, None] = {}  # headers that state no unit, over plain numbers
        self._moments = set(moments)
        headers = [parse_header(text) for text in (*durations, *self._moments)]
        self._letters = {header.measure.unit for header in headers if not self._may_be_a_symbol(header)}
        stated = {unit for header in headers if (unit := time_unit(self._word(header)))}
        if self.unit is None and len(stated) == 1:
            self.unit = stated.pop()

    def stated_in(self, header: str) -> timedelta | None:
        """The unit of the plain numbers under the header, if it states one."""
        word = self._word(parse_header(header))
        if not word:
            self._plain[header] = None
        elif header not in self._stated:
            self._check(word)
            self._stated[header] = word
        return time_unit(word)

    @property
    def notes(self) -> list[str]:
        notes = []
        converted = [header for header, word in self._stated.items() if time_unit(word) not in (None, self.unit)]
        if converted and self.unit:
            notes.append(f"converted to {unit_name(self.unit)}: {', '.join(converted)}")
        if self._stated and self._plain and not self._is_given:
            text, word = next(iter(self._stated.items()))
            notes.append(f"times that state no unit are taken as {_spelled(word)}, as in {text}")
        for header in map(parse_header, self._plain):
            is_a_word = sum(map(str.isalpha, header.unread)) > _NOT_A_UNIT
            if is_a_word or (self.unit and header.measure.time):
                taken = f"as {unit_name(self.unit)}" if self.unit else "as they stand"
                notes.append(
                    f"the brackets in '{header.text}' are not understood as a unit: its numbers are taken {taken}"
                )
        return notes

    def _word(self, header: Header) -> str:
        word = header.measure.unit
        if self._may_be_a_symbol(header) and word not in self._letters:
            return ""
        return word if header.measure.time or word in words("odd_times") else ""

    def _may_be_a_symbol(self, header: Header) -> bool:
        """In "Due (d)" and "Setup (s)", the letter is a unit only if another header uses it as one."""
        if header.measure.unit == "s":
            return header.plain.startswith("setup") and header.text.endswith(("(s)", "[s]"))
        return header.measure.unit == "d" and header.text in self._moments

    def _check(self, word: str) -> None:
        if self._is_given and self.unit and not time_unit(word):
            raise InputError(f"'{word}' cannot be converted to {unit_name(self.unit)}; convert the column in the file")
        for header, other in self._stated.items():
            if not self._is_given and _spelled(other) != _spelled(word):
                convertible = time_unit(word) and time_unit(other)
                remedy = "give the unit to convert to (--unit)" if convertible else "convert one of them in the file"
                raise InputError(f"is in {_spelled(word)}, but '{header}' in {_spelled(other)}; {remedy}")


def ratio(span: timedelta, unit: timedelta) -> Fraction:
    return Fraction(span // timedelta(microseconds=1), unit // timedelta(microseconds=1))


def unit_name(unit: timedelta) -> str:
    return _NAMES[unit]


def _spelled(word: str) -> str:
    unit = time_unit(word)
    return unit_name(unit) if unit else word.removesuffix("s") + "s"


def _named_unit(name: str) -> timedelta:
    begun = (unit for unit, spelled in _NAMES.items() if spelled.startswith(name.lower()))
    unit = time_unit(folded(name)) or next(begun, None)
    if unit is None:
        raise InputError(f"unknown unit '{name}'; {suggest(name, _NAMES.values())}")
    return unit
