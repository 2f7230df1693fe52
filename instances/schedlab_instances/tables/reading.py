"""The steps from a planner's file to an instance, in their order."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from schedlab_instances.files.options import ReadOptions, problem_options
from schedlab_instances.model.errors import FieldError, InputError, located
from schedlab_instances.model.limits import MAX_DECIMALS, check_size
from schedlab_instances.model.named_instance import NamedInstance
from schedlab_instances.tables.cells.delimited import split_csv
from schedlab_instances.tables.cells.opening import read_further_file
from schedlab_instances.tables.cells.sheet import Sheet
from schedlab_instances.tables.changeovers.sources import ChangeoverSources
from schedlab_instances.tables.columns import doubts, leftovers
from schedlab_instances.tables.columns.columns import Columns
from schedlab_instances.tables.columns.recognition import recognise
from schedlab_instances.tables.headers.meanings import Meanings
from schedlab_instances.tables.instance.choice import choose_problem
from schedlab_instances.tables.instance.job_table import JobTable
from schedlab_instances.tables.instance.rules import ExtraTable, TableRules
from schedlab_instances.tables.shape.attached_matrix import detach_matrix
from schedlab_instances.tables.shape.block import Block
from schedlab_instances.tables.shape.job_header import job_header
from schedlab_instances.tables.shape.job_rows import leave_out_dummies
from schedlab_instances.tables.shape.parts import cut, has_title
from schedlab_instances.tables.shape.selection import select_jobs
from schedlab_instances.tables.values.job_values import JobValues
from schedlab_instances.tables.values.names import job_names
from schedlab_instances.tables.values.rounding import Rounding

Rules = Mapping[str, TableRules]
_COARSER_DECIMALS = (4, 2)  # for rounded numbers, where all six would take an instance beyond its limits


def looks_like_table(text: str, options: ReadOptions, rules: Rules) -> bool:
    meanings = _meanings(options, rules)
    head = split_csv(text[:20_000])
    return any(job_header(part, meanings) for part in cut(replace(head, rows=head.rows[:60]), meanings, set()))


def read_table(sheets: list[Sheet], name: str, options: ReadOptions, rules: Rules) -> NamedInstance:
    rounding = Rounding(MAX_DECIMALS)
    try:
        return _read(sheets, name, options, rules, rounding)
    except InputError as error:
        refusal = error
    for decimals in _COARSER_DECIMALS if rounding.headers else ():
        try:
            return _read(sheets, name, options, rules, Rounding(decimals))
        except InputError:
            continue
    raise refusal


def _read(sheets: list[Sheet], name: str, options: ReadOptions, rules: Rules, rounding: Rounding) -> NamedInstance:
    meanings = _meanings(options, rules)
    declared = [extra for own in rules.values() for extra in own.extra_tables]
    given = read_further_file(options.setups, options) if options.setups else []

    block, others = select_jobs([*sheets, *given], meanings, options, {t for extra in declared for t in extra.titles})
    check_size(len(block.rows), full_setups=False)
    attached = detach_matrix(block, meanings)
    extras = {extra.name: _extra_sheets(extra, others, options) for extra in declared}
    others = _without([*others, *filter(None, [attached])], [sheet for found in extras.values() for sheet in found])

    with located(block.sheet.place(block.header)):
        columns = recognise(block, meanings)
    if any(len(sheet.rows) > len(block.rows) - 1 for sheet in others):  # a matrix may have a row for each
        leave_out_dummies(block, columns.of.get("job"), columns.of.get("processing"))
    jobs = job_names(block, columns)
    given = [sheet for sheet in others if sheet.file]
    sources = ChangeoverSources(block, columns, jobs, given if options.setups else others, are_named=bool(given))
    unused = _without(others, [table.sheet for table in sources.tables])
    values = JobValues(block, columns, meanings, options, rounding)
    table = JobTable(values, jobs, meanings, options, sources, extras)
    table.require("processing")
    _refuse_what_would_be_lost(block, columns, unused, meanings)

    own = rules[choose_problem(table, rules, options, meanings)]
    try:
        instance, units, machine_names = own.build(table)
    except FieldError as error:
        raise InputError(f"{table.place(error.job)}: {error.field} {error.cause}") from None
    used = table.used | ({"family"} if table.has_changeovers else set())
    notes = (
        *block.sheet.notes,
        *_describe(block, columns, used),
        *values.calendar.notes,
        *block.notes,
        *columns.notes,
        *values.notes,
        *table.notes,
        *sources.notes,
        *([] if table.has_changeovers or table.has("setup") else ["no setups"]),
        *_ignored(_without(unused, sources.costs), block),
    )
    return NamedInstance(
        name,
        instance,
        job_names=tuple(jobs) if "job" in columns.of else None,
        machine_names=machine_names,
        units=replace(units, start=values.calendar.start, unit=values.calendar.unit),
        notes=tuple(dict.fromkeys(notes)),
    )


def _meanings(options: ReadOptions, rules: Rules) -> Meanings:
    return Meanings(options, (column for own in rules.values() for column in own.columns))


def _extra_sheets(extra: ExtraTable, sheets: list[Sheet], options: ReadOptions) -> list[Sheet]:
    if extra.name in options.of_problems and problem_options()[extra.name].is_file:
        found = read_further_file(Path(options.of_problems[extra.name]), options)
        return [sheet for sheet in found if has_title(sheet.name, set(extra.titles))] or found[:1]
    return [sheet for sheet in sheets if has_title(sheet.name, set(extra.titles)) and not sheet.is_hidden]


def _without(sheets: list[Sheet], used: list[Sheet]) -> list[Sheet]:
    return [sheet for sheet in sheets if all(sheet is not other for other in used)]


def _refuse_what_would_be_lost(block: Block, columns: Columns, unused: list[Sheet], meanings: Meanings) -> None:
    with located(block.sheet.place(block.header)):
        doubts.refuse_doubtful_columns(block, columns, meanings)
    doubts.note_idle_amounts(columns, meanings)
    leftovers.refuse_binding_tables(unused, columns, meanings)
    above = replace(block.sheet, rows=[row for row in block.sheet.rows if row.number < block.header.number])
    for sheet in (above, *unused):
        leftovers.refuse_settings(sheet, columns, meanings)


def _describe(block: Block, columns: Columns, used: set[str]) -> list[str]:
    columns = replace(columns, of={name: column for name, column in columns.of.items() if name in used})
    meaning = columns.described()
    headers = [header.text or f"column {column + 1}" for column, header in enumerate(columns.headers)]
    taken = [f"{headers[column]} ({meaning[column]})" for column in sorted(meaning)]
    taken += [f"{value} for every job ({name})" for name, value in columns.constants.items()]
    ignored = [
        header
        for column, header in enumerate(headers)
        if column not in meaning and any(cell != "" for cell in block.cells(column))
    ]
    return [f"columns used: {', '.join(taken)}", *([f"columns ignored: {', '.join(ignored)}"] if ignored else [])]


def _ignored(unused: list[Sheet], block: Block) -> list[str]:
    """Other sheets, and whatever follows the jobs on theirs. Titles above the jobs need no word."""
    names = []
    for sheet in unused:
        if sheet.file or sheet.title != block.sheet.title:
            names.append(f"{sheet.title or sheet.file}{' (hidden)' * sheet.is_hidden}")
        elif sheet.rows[0].number > block.header.number or len(sheet.rows) > 3:
            names.append(f"the table at {sheet.place(sheet.rows[0])}")
    return [f"sheets ignored: {', '.join(dict.fromkeys(names))}"] if names else []
