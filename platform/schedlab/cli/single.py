"""Commands about one instance, and the list of solvers."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Exit, Option

from schedlab.cli.options import Address, Settings, settings
from schedlab.cli.reading import reads_instance
from schedlab_instances.model.errors import InfeasibleScheduleError, InputError

if TYPE_CHECKING:
    from schedlab_instances.model.named_instance import NamedInstance


@reads_instance
def solve(
    named: "NamedInstance",
    solver: Annotated[str, Option(metavar="NAME", help="See: schedlab solvers.")] = "auto",
    seed: Annotated[int, Option(metavar="N")] = 1,
    time_limit: Annotated[float | None, Option(metavar="SECONDS", help="Wall time of the search.")] = None,
    set_: Settings = None,
    workers: Annotated[
        int | None, Option(metavar="N", help="Spread the run over N cores; by default one, or a cluster's.")
    ] = None,
    address: Address = None,
    checkpoint: Annotated[
        Path | None, Option(metavar="FILE", help="Keep the progress of exact here, and go on from it.")
    ] = None,
    as_json: Annotated[bool, Option("--json", help="Print one JSON object.")] = False,
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="FILE", help="Write the schedule as .csv, .xlsx or .json.")
    ] = None,
    gantt: Annotated[
        Path | None, Option(metavar="FILE", help="Draw the schedule as .svg, .png, .pdf or .html.")
    ] = None,
    dry_run: Annotated[bool, Option("--dry-run", help="Show how the file was understood, and solve nothing.")] = False,
) -> None:
    """Solve one instance and print its schedule."""
    if dry_run:
        from schedlab.single.preview import preview_object, preview_text

        print(json.dumps(preview_object(named), default=str) if as_json else preview_text(named))
        return

    from schedlab.messages import say
    from schedlab.single import solving
    from schedlab.single.solution import FIGURE_SUFFIXES, TABLE_SUFFIXES, checked_suffix
    from schedlab_instances.catalogue.targets import default_target
    from schedlab_solvers.solver import SolverError

    for file, suffixes in ((output, TABLE_SUFFIXES), (gantt, FIGURE_SUFFIXES)):
        if file and checked_suffix(file, suffixes) and file.resolve() in named.files:
            raise InputError(f"{file}: is an input of this command, and would be overwritten")
    try:
        where: dict[str, Any] = {"workers": workers, "address": address, "checkpoint": checkpoint}
        solution = solving.solve(named, solver, seed=seed, time_limit=time_limit, params=settings(set_), **where)
    except SolverError as error:
        say(f"error: {error}")
        raise Exit(1) from None
    try:
        print(json.dumps(solution.to_dict()) if as_json else solution, flush=True)
    finally:  # a closed pipe, as with `| head`, must not cost the files
        if output:
            solution.save(output)
        if gantt:
            solution.gantt(gantt)
    best, sign = default_target(named), 1 if named.instance.maximise else -1
    if best and sign * (solution.objective - best.value) > 1e-3:
        say(f"New best for {named.name}: {solution.objective:.12g} beats {best.value:.12g}, from {best.source}")


@reads_instance
def check(
    named: "NamedInstance",
    schedule: Annotated[
        Path | None, Argument(help="What solve wrote, or a sequence of jobs. By default, the best known.")
    ] = None,
) -> None:
    """Check a schedule and print its objective. Exits with 1 if it is infeasible."""
    from schedlab.messages import say
    from schedlab.single import checking

    try:
        print(f"feasible, objective {checking.check(named, schedule):.15g}")
    except InfeasibleScheduleError as error:
        say(f"{schedule or named.name}: rejected: {error}")
        raise Exit(1) from None


def generate(
    problem: Annotated[str, Argument(help="tardiness, acceptance, due-windows, orders or parallel.")],
    n: Annotated[
        list[int] | None, Option("--n", "-n", "--jobs", metavar="N", help="Jobs; may be repeated. [default: 20]")
    ] = None,
    seed: Annotated[int, Option(metavar="N", help="The first seed.")] = 1,
    count: Annotated[int, Option(metavar="N", help="Instances for each combination of settings.")] = 1,
    set_: Settings = None,
    output: Annotated[
        Path | None,
        Option("--output", "--out", "-o", metavar="PATH", help="A file, or a folder for several instances."),
    ] = None,
    form: Annotated[str, Option("--format", metavar="NAME")] = "json",
    listing: Annotated[bool, Option("--list", help="List the generator's settings.")] = False,
) -> None:
    """Make seeded random instances. Settings with several values (tau=0.2,0.8) are crossed."""
    from schedlab.files import write_atomically
    from schedlab.messages import counted, say
    from schedlab_instances.generation import generate_design
    from schedlab_instances.problems import find_problem
    from schedlab_instances.writing import format_instance

    if listing:
        for option in find_problem(problem).generator_options:
            print(f"{option.name} = {json.dumps(option.default)}: {option.help} ({option.domain})")
        return
    design = list(generate_design(problem, n or [20], range(seed, seed + min(count, 10**7)), settings(set_)))
    if output is None:
        if len(design) > 1:
            raise InputError(f"{len(design)} instances need a folder (--output)")
        print(format_instance(design[0], form), end="")
        return
    is_folder = len(design) > 1 or output.is_dir()
    for named in design:
        write_atomically(
            output / f"{named.name}.{'json' if form.startswith('json') else 'txt'}" if is_folder else output,
            format_instance(named, form),
        )
    say(f"{counted(len(design), 'instance')} written to {output}")


def solvers(
    problem: Annotated[str | None, Argument(help="Only this problem's.")] = None,
    as_json: Annotated[bool, Option("--json", help="Print one JSON row per parameter.")] = False,
) -> None:
    """List the solvers and their parameters."""
    from schedlab import listing

    table = listing.solvers(problem)
    if as_json:
        print(table.write_json())
        return
    for (own_problem, name, summary), rows in table.group_by("problem", "solver", "summary", maintain_order=True):
        print(f"{own_problem}: {name}\n  {summary}")
        for parameter, default, values, about in rows.drop_nulls("parameter")[:, 3:].iter_rows():
            print(f"    {f'{parameter} = {default}':<28} {about} ({values})")
        print()
