"""Whether the rows of a matrix are the jobs before a changeover, as usual, or the jobs after it."""

from schedlab_instances.tables.headers.header import parse_header
from schedlab_instances.tables.shape.changeover_shapes import direction_of
from schedlab_instances.tables.vocabulary import COLUMNS, folded, words, words_of

_NOUNS = {folded(text) for name in ("job", "family") for text in (*COLUMNS[name].usual, *COLUMNS[name].translated)}


def rows_are_successors(corner: str, beside: str, titles: list[str]) -> bool:
    """Whether a caption says so, as "to \\ from", "From" above the columns, or "rows: next job" do.

    `beside` stands left of the rows' names. `titles` stand above the matrix, the nearest first.
    """
    if side := direction_of(beside):
        return side == "to"
    for text in (corner, *titles):
        if (is_turned := _by_named_axes(text)) is not None:
            return is_turned
    if [word for word in words_of(corner) if word != "/"] == ["j", "i"]:
        return True
    if (sides := _sides(corner)) and (len(set(sides)) == 2 or _says_nothing_else(corner)):
        return sides[0] == "to"
    for text in titles[:2]:
        if (sides := _sides(text)) and _says_nothing_else(text):
            return sides[0] == ("to" if len(set(sides)) == 2 else "from")
    return False


def _by_named_axes(text: str) -> bool | None:
    """In "from (column) to (row)", the first axis goes with the first side."""
    named = words_of(text.replace("↓", " rows ").replace("→", " columns " if "↓" in text else " "))
    axes = [axis for word in named for axis in ("rows", "columns") if word in words(axis, "changeovers")]
    sides = _sides(text)
    # A lone "line" is more likely one of production.
    is_clear = len(set(axes)) == 2 or not {"row", "rows", "column", "columns"}.isdisjoint(named)
    return (sides[0] == "to") == (axes[0] == "rows") if sides and axes and is_clear else None


def _sides(text: str) -> list[str]:
    found = [word for word in words_of(text) if word != "a"]
    return [side for word in found for side in ("from", "to") if word in words(side, "changeovers")]


def _says_nothing_else(text: str) -> bool:
    known = words("from", "changeovers") | words("to", "changeovers") | _NOUNS | {"/", "sku", "i", "j"}
    return known.issuperset(parse_header(text).name)
