"""Picking the objective, further metrics and improvements out of a program's lines, by the spec's patterns."""

import re
from collections.abc import Sequence

from schedlab.plugins.answer import Point
from schedlab.plugins.programs.numbers import is_number, number
from schedlab_instances.model.errors import InputError

_MOST_HELD_POINTS = 100_000
_MOST_HELD_SEQUENCES = 1000  # each is scored afterwards
_GOES_ON = re.compile(r"[.,]?\d|[eE][-+]?\d")
_BEGAN_BEFORE = re.compile(r"(\d[.,]?|\d[eE][-+]?|(?<![\w-])[-.])$")


def groups_of(patterns: Sequence[str]) -> set[str]:
    """The names of all that the patterns find."""
    return {name for pattern in patterns for name in _named_groups(_compiled(pattern))}


class Findings:
    """What the patterns have found in one run. Of each name, the last match counts."""

    def __init__(self, patterns: Sequence[str]) -> None:
        self._patterns = [(pattern, _named_groups(pattern)) for pattern in map(_compiled, patterns)]
        self.words: dict[str, str] = {}
        self.trace: list[Point] = []
        self.sequences: list[tuple[float, str]] = []

    def hear(self, line: str, seconds: float) -> None:
        for pattern, groups in self._patterns:
            for match in pattern.finditer(line):
                found = {name: _whole_word(match, group) for name, group in groups.items() if match[group] is not None}
                at = float(stated) if is_number(stated := found.pop("at", "")) else seconds
                self.words |= found
                if is_number(found.get("objective", "")):
                    self._add_point(at, float(found["objective"]))
                if "sequence" in found:
                    self._add_sequence(at, found["sequence"])

    def numbers(self) -> dict[str, float]:
        return {name: number(word, name) for name, word in self.words.items() if name != "sequence"}

    def _add_point(self, seconds: float, objective: float) -> None:
        if len(self.trace) >= _MOST_HELD_POINTS:
            del self.trace[1::2]
        if not self.trace or objective != self.trace[-1][1]:
            self.trace.append((seconds, objective))

    def _add_sequence(self, seconds: float, text: str) -> None:
        if len(self.sequences) >= _MOST_HELD_SEQUENCES:
            del self.sequences[1::2]
        self.sequences.append((seconds, text))


def _compiled(pattern: str) -> re.Pattern[str]:
    try:
        compiled = re.compile(pattern)
    except (re.error, OverflowError, RecursionError) as error:
        raise InputError(f"'{pattern}' is no regular expression: {error}") from None
    if not compiled.groupindex and compiled.groups != 1:
        raise InputError(f"'{pattern}' must mark the value in brackets, as in 'best (?P<objective>\\S+)'")
    return compiled


def _named_groups(pattern: re.Pattern[str]) -> dict[str, int]:
    return dict(pattern.groupindex) or {"objective": 1}


def _whole_word(match: re.Match[str], group: int) -> str:
    r"""A pattern such as (\d+) may catch only a piece of 1,234 or -0.5. The dots that mark this make it no number."""
    start, end = match.span(group)
    is_cut_before = start == match.start() and _BEGAN_BEFORE.search(match.string, max(0, start - 3), start)
    is_cut_after = end == match.end() and _GOES_ON.match(match.string, end)
    if is_number(match[group]) and (is_cut_before or is_cut_after):
        return f"{'...' if is_cut_before else ''}{match[group]}{'...' if is_cut_after else ''}"
    return match[group].strip()
