"""A header taken apart: what it names, and what it says about the unit of its numbers."""

import re
from datetime import timedelta
from functools import lru_cache
from typing import NamedTuple

from schedlab_instances.tables.vocabulary import folded, lookup, plain_header, words, words_of

_BRACKETS = re.compile(r"\(([^(]*?)\)|\[([^\[]*?)\]")
_LONGEST_UNIT = 6  # words, as in "in minutes per 100 pieces"


class Measure(NamedTuple):
    """`unit` per `size` of `per`, as in min/100 pcs. Each is a word of the vocabulary, or empty."""

    unit: str = ""
    per: str = ""
    size: int = 1

    @property
    def time(self) -> timedelta | None:
        return time_unit(self.unit)

    @property
    def per_time(self) -> timedelta | None:
        return time_unit(self.per)

    @property
    def is_per_piece(self) -> bool:
        return counts_things(self.per)


class Header(NamedTuple):
    text: str
    plain: str
    name: tuple[str, ...]  # its words, without the unit
    measure: Measure
    unread: str  # what stands in brackets, if that is no unit

    @property
    def stem(self) -> str:
        return "".join(filter(str.isalnum, self.name))


@lru_cache(maxsize=16_384)
def parse_header(text: str) -> Header:
    name, measure, unread = words_of(_BRACKETS.sub(" ", text)), Measure(), ""
    for first in range(max(0, len(name) - _LONGEST_UNIT), len(name)):
        if _may_end_a_header(name, first) and (trailing := _measure(name[first:])):
            name, measure = name[:first], trailing
            break
    for round_text, square_text in _BRACKETS.findall(text):
        inside = round_text or square_text
        if stated := _bracketed(inside):
            measure = Measure(stated.unit or measure.unit, stated.per or measure.per, stated.size * measure.size)
        else:
            unread = inside.strip()
    return Header(text, plain_header(text), tuple(name), measure, unread)


def time_unit(word: str) -> timedelta | None:
    unit = lookup("units").get(word)
    return timedelta(**{unit: 1}) if unit else None


def counts_things(word: str) -> bool:
    return any(word in words(kind) for kind in ("pieces", "masses", "packs"))


def _may_end_a_header(name: list[str], first: int) -> bool:
    """Outside brackets, a letter is more often a symbol or a machine's name than a unit."""
    if first < len(name) - 1:
        return True
    follows_a_word = first > 0 and len(name[first - 1]) > 2 and name[first - 1] not in words("machines")
    return name[first] not in words("unit_only_in_brackets") and (len(name[first]) > 1 or follows_a_word)


def _bracketed(text: str) -> Measure | None:
    if re.fullmatch(r"m{1,3}:ss|min:sec", folded(text).strip()):
        return Measure("minutes")
    inside = words_of(text.replace("R$", "$").replace("US$", "$"))
    if len(inside) == 3 and inside[1] in words("per") and time_unit(inside[2]) and not _is_unit(inside[0]):
        inside[0] = "pieces"  # as in bottles/min
    # Among other words, as in "working days" or "approx. minutes".
    odd = [word for word in inside if word in words("odd_times")]
    spelled = [word for word in inside if len(word) > 2 and _is_unit(word) and words("per").isdisjoint(inside)]
    return _measure(inside) or (Measure((odd or spelled)[0]) if odd or len(spelled) == 1 else None)


def _measure(phrase: list[str]) -> Measure | None:
    """The measure that the words state in full: [in] [UNIT] [per [COUNT] [UNIT]]."""
    if len(phrase) > 1 and phrase[0] in words("in"):
        phrase = phrase[1:]
    if phrase[-1:] in (["each"], ["ea"]):
        phrase = [*phrase[:-1], "per", "piece"]
    unit = ""
    if phrase and _is_unit(phrase[0]):
        unit, phrase = phrase[0], phrase[1:]
    if not phrase:
        return Measure(unit) if unit else None
    if phrase[0] not in words("per") or len(phrase) == 1:
        return None
    count, per = 1, phrase[1:]
    if per[0].isdecimal() and 0 < len(per[0].lstrip("0")) < 10:
        count, per = int(per[0]), per[1:] or ["pieces"]
    if per in (["unit", "time"], ["time", "unit"], ["unit", "of", "time"]) or per[0] in words("whole_job"):
        return Measure(unit)
    # Without a unit before them, "/" and "por" have other meanings: a "multa por atraso" is no cost per piece.
    is_spelled_out = phrase[0] in ("per", "pro", "je") or time_unit(unit) is not None
    if is_spelled_out and len(per) == 1 and not _is_unit(per[0]) and per[0] not in words("machines"):
        return Measure(unit, "piece", count)  # as in sec/bottle
    is_plain = len(per) == 1 or time_unit(per[0]) is not None  # "per day late"
    return Measure(unit, per[0], count) if is_plain and _is_unit(per[0]) else None


def _is_unit(word: str) -> bool:
    return word in lookup("units") or word in words("odd_times") or word in words("money") or counts_things(word)
