"""Which format a text is in, and what to say when that was only a guess."""

import re
from dataclasses import replace

from schedlab_instances.files.foreign import refuse_foreign
from schedlab_instances.files.format import Match, Source, TextFormat
from schedlab_instances.files.options import ReadOptions
from schedlab_instances.model.errors import InputError
from schedlab_instances.model.named_instance import NamedInstance
from schedlab_instances.problems import PROBLEMS, TEXT_FORMATS
from schedlab_instances.tables.cells.bare_numbers import fitting_layouts, layout_advice
from schedlab_instances.tables.cells.json_objects import holds_objects
from schedlab_instances.tables.reading import looks_like_table

FORMATS = ("json", "table", *TEXT_FORMATS)
TABLE_RULES = {name: problem.table for name, problem in PROBLEMS.items() if problem.table}


def detect(source: Source, options: ReadOptions) -> str:
    if options.layout or holds_objects(source.text):
        return "table"
    if source.text.lstrip().startswith("{"):
        return "json"
    for name, form in TEXT_FORMATS.items():
        if form.has_keywords and form.match(source) is Match.EXACT:
            return name
    refuse_foreign(source.text)
    if looks_like_table(source.text, options, TABLE_RULES):
        return "table"
    matches = {name: form.match(source) for name, form in TEXT_FORMATS.items()}
    best = max(matches, key=matches.__getitem__)
    if matches[best] is not Match.NONE:
        return best
    if _is_bare(source) and not options.columns:
        raise InputError(f"is in no format that schedlab knows (--format); {layout_advice(source.lines)}")
    return "table"  # its reader says which columns it needs


def read_as(form: TextFormat, source: Source, is_guessed: bool) -> list[NamedInstance]:
    """Bare numbers can fit a format by chance, so a note says which one was read, and in which order."""
    described = f"{form.name}: {form.order}" if form.order else form.name
    is_bare = _is_bare(source)
    try:
        members = form.read(source)
    except InputError as error:
        if not is_guessed or not is_bare:
            raise
        # A lone count opens many layouts, so it is as weak a sign of one format as a weak match.
        is_unsure = form.match(source) <= (Match.LIKELY if source.widths(1) == [1] else Match.WEAK)
        if is_unsure and fitting_layouts(source.lines):
            advice = layout_advice(source.lines)
            raise InputError(f"holds bare numbers; {advice}. It does not fit {form.name} ({error})") from None
        raise InputError(
            f"{error}. The file was taken for the format {described}. If it is not, {layout_advice(source.lines)}"
        ) from None
    doubt = "; --layout states another order" if is_guessed and is_bare else ""
    return [replace(named, notes=(f"read as {described}{doubt}", *named.notes)) for named in members]


def _is_bare(source: Source) -> bool:
    """Whether the text is numbers alone. A title may stand above a count; above a row it would be a header."""
    worded = [line for line in source.text[:2_000].split("\n") if re.search(r"[^\W\de]", line) and line[0] != "#"]
    return bool(source.lines) and len(worded) <= (1 if source.widths(1) == [1] else 0)
