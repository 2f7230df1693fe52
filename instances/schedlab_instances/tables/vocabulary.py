"""The words of `vocabulary.toml`, and the forms in which text is compared with them."""

import re
import tomllib
import unicodedata
from dataclasses import dataclass
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any, Literal

_DATA = tomllib.loads(files("schedlab_instances.tables").joinpath("vocabulary.toml").read_text(encoding="utf-8"))
_LANGUAGES = ("en", "pt", "es", "de", "fr")


@dataclass(frozen=True)
class Column:
    """One thing that a column of a table of jobs can mean. `vocabulary.toml` explains the fields."""

    name: str
    kind: Literal["label", "duration", "moment", "amount"]
    about: str
    usual: tuple[str, ...]
    translated: tuple[str, ...] = ()
    weak: tuple[str, ...] = ()
    hints: tuple[str, ...] = ()
    unless: tuple[str, ...] = ()
    idle_when: Literal["blank", "zero", "one", "same", "distinct", "jobs_differ"] = "blank"
    on_several_machines: bool = False
    not_modelled: str = ""

    @property
    def is_time(self) -> bool:
        return self.kind in ("duration", "moment")


def folded(text: str) -> str:
    """Without case or accents."""
    if text.isascii():
        return text.lower()
    return "".join(char for char in unicodedata.normalize("NFKD", text).casefold() if not unicodedata.combining(char))


@lru_cache(maxsize=65_536)
def plain_header(header: str) -> str:
    """Without case, accents, spacing, punctuation, or a unit in brackets."""
    return re.sub(r"\([^(]*?\)|\[[^\[]*?\]|[\W_]", "", folded(header))


def words_of(text: str) -> list[str]:
    """The folded words, numbers, slashes and currency signs: `dueDate_2 (€/h)` has due, date, 2, €, / and h."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", text)
    return re.findall(r"[^\W\d_]+|\d+|[/$€£¥]", folded(spaced))


@cache
def words(name: str, section: str = "words") -> frozenset[str]:
    """One list of the vocabulary, folded."""
    return frozenset(map(folded, _listed(_DATA[section][name])))


@cache
def lookup(section: str) -> dict[str, str]:
    """For each folded word of a section, the key that lists it."""
    return {word: key for key in _DATA[section] for word in words(key, section)}


def is_among(text: str, name: str, section: str = "words") -> bool:
    """Whether the whole text, read as a header, is in one list of the vocabulary."""
    return plain_header(text) in _plain_words(name, section)


def shared_columns(*names: str) -> tuple[Column, ...]:
    return tuple(COLUMNS[name] for name in names)


@cache
def _plain_words(name: str, section: str) -> frozenset[str]:
    return frozenset(map(plain_header, words(name, section))) - {""}


def _listed(text: str) -> tuple[str, ...]:
    return tuple(" ".join(item.split()) for item in text.split(",") if item.strip())


def _column(name: str, entry: dict[str, Any]) -> Column:
    lists: dict[str, Any] = {key: _listed(entry.get(key, "")) for key in ("usual", "weak", "hints", "unless")}
    translated = tuple(spelling for language in _LANGUAGES for spelling in _listed(entry.get(language, "")))
    others = {key: value for key, value in entry.items() if key not in _LANGUAGES}
    return Column(name, translated=translated, **(others | lists))


COLUMNS = {name: _column(name, entry) for name, entry in _DATA["columns"].items()}
