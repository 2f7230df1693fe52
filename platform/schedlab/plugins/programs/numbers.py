"""Numbers in a program's output. Whatever could be read in two ways is refused."""

import math
import re

_NUMBER = re.compile(r"[-+]?((\d+\.?\d*|\.\d+)(e[-+]?\d+)?|inf(inity)?|nan)", re.IGNORECASE)
# 1,234.5 or 1234,5 or 1.234,5, and digits grouped by the narrow spaces of some locales.
_SPLIT_NUMBER_AT_END = re.compile(
    r"(?<![\w.,])(\d{1,3}(,\d{3})+(\.\d+)?|\d+,\d+|\d{1,3}(\.\d{3})+,\d+|\d{1,3}([\u00a0\u2009\u202f]\d{3})+([.,]\d+)?)"
    r"([eE][-+]?\d+)?[]\s]*$"
)
_LONGEST_NUMBER = 100


def is_number(word: str) -> bool:
    return _NUMBER.fullmatch(word) is not None


def number(word: str, name: str) -> float:
    try:
        value = float(word)
    except ValueError:
        hint = "; print it with a decimal point and no separators" if _SPLIT_NUMBER_AT_END.search(word) else ""
        raise ValueError(f"the {name} '{word[:40]}' is not a number{hint}") from None
    if name == "objective" and not math.isfinite(value):
        raise ValueError(f"the objective is {word}")
    return value


def words_of(line: str) -> list[str]:
    return re.sub(r"[][,]", " ", line).split()


def last_number(lines: list[str]) -> tuple[float, list[str]]:
    """The last word of the last line, and the doubts that it leaves."""
    words = words_of(lines[-1])
    if split := _SPLIT_NUMBER_AT_END.search(lines[-1][-_LONGEST_NUMBER:]):
        raise ValueError(f"'{split[0].strip()}' may be one number or two; print it plainly, or give a pattern")
    if not words or not is_number(words[-1].replace("_", "")):
        raise ValueError("its last line does not end in a number")
    doubts = []
    if sum(map(is_number, words)) > 1:
        doubts.append("the answer's line holds several numbers, and the last was taken as the objective")
    elif len(words) > 1 and len(lines) > 1 and is_number(lines[-2].strip()):
        doubts.append("the objective was taken from the last line, although the line above it is a bare number")
    return number(words[-1], "objective"), [f"{doubt}; say where it is with fields or pattern" for doubt in doubts]
