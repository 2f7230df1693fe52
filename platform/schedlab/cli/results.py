"""Commands that show stored runs."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from schedlab.cli.options import Everything, Folder
from schedlab_instances.model.errors import InputError, suggest

_TABLES = ("summary", "pairs", "friedman", "counters", "targets")
_FORMAT_BY_SUFFIX = {".csv": "csv", ".md": "markdown", ".tex": "latex"}


def compare(
    folders: Annotated[list[Path], Argument(metavar="DIR/NAME...", help="One or several experiments.")],
    by: Annotated[
        list[str] | None,
        Option(metavar="NAME", help="Split by an instance feature, or pool by a parameter; may be repeated."),
    ] = None,
    table: Annotated[list[str] | None, Option(metavar="NAME", help=f"{', '.join(_TABLES)}; may be repeated.")] = None,
    form: Annotated[str | None, Option("--format", metavar="NAME", help="terminal, csv, markdown or latex.")] = None,
    output: Annotated[
        Path | None,
        Option("--output", "-o", metavar="FILE", help="Write to a file; .csv, .md and .tex set the format."),
    ] = None,
    target: Annotated[
        float, Option(metavar="PERCENT", help="The gap that counts as reached, for the time to target.")
    ] = 0.0,
    reference: Annotated[
        str | None, Option(metavar="FILE", help="Reference values to use instead of the spec's.")
    ] = None,
    everything: Everything = False,
) -> None:
    """Tables of gaps, ranks and significance tests."""
    from schedlab.analysis import comparison
    from schedlab.analysis.presenting import frame_table, pairs_table, ranking_table, targets_table
    from schedlab.analysis.targets import describe_targets
    from schedlab.files import write_atomically
    from schedlab.messages import warn
    from schedlab_dashboards.tables import FORMATS, Table

    form = form or _FORMAT_BY_SUFFIX.get(output.suffix if output else "", "terminal")
    for kind, name, known in (("format", form, FORMATS), *(("table", name, _TABLES) for name in table or ())):
        if name not in known:
            raise InputError(f"unknown {kind} '{name}'; {suggest(name, known)}")
    if form == "csv" and len(table or ()) > 1:
        raise InputError("a CSV file holds one table; choose one with --table")
    groups = [name.strip() for names in by or () for name in names.split(",")]
    compared = comparison.compare(*folders, by=groups, target=target, reference=reference, everything=everything)
    for caveat in compared.caveats:
        warn(caveat)
    if form == "csv":
        frame = getattr(compared, table[0] if table else "summary")
        tables = [Table("", frame.columns, frame.rows())]
    else:
        presented = {
            "summary": ranking_table(compared.summary, targets=describe_targets(compared.targets)),
            "pairs": pairs_table(compared.pairs),
            "friedman": frame_table("Friedman's test that all configurations are alike", compared.friedman),
            "counters": frame_table("Mean counters", compared.counters),
            "targets": targets_table(compared.targets),
        }
        tables = [presented[name] for name in table or _TABLES[: 3 if compared.pairs.height else 1]]
    text = "\n".join(one.render(form) for one in tables)
    if form == "terminal" and not table and compared.pairs.height and compared.verdict:
        text = f"{compared.verdict}\n\n{text}"
    if output:
        write_atomically(output, text)
    else:
        print(text, end="")


def report(
    folder: Folder,
    figures: Annotated[Path | None, Option(metavar="DIR", help="Also write each figure there as SVG.")] = None,
    everything: Everything = False,
) -> None:
    """Write DIR/NAME/report.html, one file that works offline."""
    from schedlab.reporting import building

    print(building.report(folder, figures=figures, everything=everything))


def ui(
    results: Annotated[Path, Argument(metavar="[DIR[/NAME]]", help="A results folder, or one experiment.")] = Path(
        "results"
    ),
    port: Annotated[int | None, Option(metavar="N", help="By default 5000, or the next free one.")] = None,
    browser: Annotated[bool, Option(help="Open the ranking in a browser, where there is a desktop.")] = True,
) -> None:
    """Serve the MLflow UI on loopback, and print links to the ranking and its plot."""
    from schedlab.tracking import ui as serving

    serving.ui(results, port=port, browser=browser)


def sync(
    folder: Annotated[Path, Argument(metavar="DIR[/NAME]", help="An experiment, or a folder of them.")] = Path(
        "results"
    ),
) -> None:
    """Rebuild MLflow's view from the Parquet files."""
    from schedlab.tracking import companion

    inside = [] if (folder / "runs").is_dir() else sorted(runs.parent for runs in folder.glob("*/runs"))
    for experiment in inside or [folder]:
        companion.sync(experiment)
        print(f"{experiment}: MLflow is up to date", flush=True)
