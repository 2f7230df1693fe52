"""Which problem a table of jobs poses."""

from collections.abc import Iterable, Mapping

from schedlab_instances.files.options import ReadOptions, flag, problem_options
from schedlab_instances.model.errors import InputError, suggest
from schedlab_instances.tables.headers.meanings import Meanings
from schedlab_instances.tables.instance.job_table import JobTable
from schedlab_instances.tables.instance.rules import TableRules


def choose_problem(table: JobTable, rules: Mapping[str, TableRules], options: ReadOptions, meanings: Meanings) -> str:
    """Leaving out a constraint would give a schedule that the planner cannot use, so that is refused."""
    if options.problem is not None and options.problem not in rules:
        raise InputError(f"unknown problem '{options.problem}'; {suggest(options.problem, rules)}")
    binding = table.binding()
    for name in binding:
        if not_modelled := meanings.columns[name].not_modelled:
            raise InputError(
                f"column '{table.header(name)}' asks for {not_modelled}, which schedlab does not model; "
                f"to plan without it, leave it out (--column {name}=)"
            )
    extras = {extra.name for own in rules.values() for extra in own.extra_tables if table.extra(extra.name)}
    misfits = {problem: list(_misfits(table, binding, extras, problem, own, options)) for problem, own in rules.items()}
    posed = [problem for problem, own in rules.items() if own.poses(table)]
    # Where the table poses none, the one that it comes closest to says what is missing.
    problem = options.problem or min(posed or rules, key=lambda problem: len(misfits[problem]))
    if misfits[problem]:
        others = [other for other in rules if not misfits[other] and options.problem]
        instead = f", or solve it as another problem (--problem {others[0]})" if others else ""
        raise InputError(f"the {problem} problem has no place for {misfits[problem][0]}{instead}")
    return problem


def _misfits(
    table: JobTable, binding: list[str], extras: set[str], problem: str, rules: TableRules, options: ReadOptions
) -> Iterable[str]:
    """What the problem cannot honour, each with its remedy."""
    if table.machines and not rules.several_machines:
        yield f"times on several machines ({', '.join(table.machines)}); choose one (--column processing=HEADER)"
    for name in binding:
        if all(column.name != name for column in rules.columns):
            yield f"{name} (column '{table.header(name)}'); leave it out (--column {name}=)"
    for name in options.of_problems:
        if problem_options()[name].folder != problem.replace("-", "_"):
            yield f"{flag(name)}; leave the option out"
    for name in sorted(extras - {extra.name for extra in rules.extra_tables} - options.of_problems.keys()):
        yield f"{name} ('{table.extra(name)[0].name}'); remove or rename that table"
