"""`schedlab instances`: the public sets, and looking at or converting one instance."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option, Typer

from schedlab.cli.reading import reads_instance
from schedlab.cli.verifying import verify
from schedlab_instances.model.errors import InputError

if TYPE_CHECKING:
    from schedlab_instances.catalogue.sets import PublicSet
    from schedlab_instances.model.named_instance import NamedInstance

app = Typer(
    help="Get the public benchmark sets and verify our records on them; show or convert an instance.",
    no_args_is_help=True,
    rich_markup_mode=None,
)


@app.command("list")
def list_sets() -> None:
    """List the public sets, with their credit and where they are on this machine."""
    from schedlab_instances.catalogue.locations import set_folders
    from schedlab_instances.catalogue.published_tables import TABLES
    from schedlab_instances.catalogue.sets import SETS

    for public in SETS.values():
        print(f"{public.name}: {public.problems}, {len(public.instance_files()):,} files")
        print(f"  by {public.credit}; licence: {public.licence}")
        for mirror in public.mirrors:
            print(f"  from github.com/{mirror.repository} at {mirror.commit[:10]}")
        for table in (table for table in TABLES if public.name in table.sets):
            print(f"  published values, reference:{table.file}: {table.source}")
        folders = set_folders(public.name)
        print(f"  in {folders[0]}" if folders else f"  not here; get it with: schedlab instances fetch {public.name}")


@app.command()
def fetch(
    names: Annotated[list[str] | None, Argument(metavar="[SET]...", help="By default, all.")] = None,
    mirror: Annotated[
        str | None,
        Option(
            metavar="URL", envvar="SCHEDLAB_MIRROR", help="A server of OWNER/REPOSITORY/zip/COMMIT in place of GitHub."
        ),
    ] = None,
) -> None:
    """Download sets into the user's cache, and verify them."""
    from schedlab.cli.fetching import download
    from schedlab_instances.catalogue.installing import is_intact
    from schedlab_instances.catalogue.locations import set_folders
    from schedlab_instances.catalogue.sets import SETS, find_set

    lacking = []
    for public in [find_set(name) for name in names or SETS]:
        if folder := next((folder for folder in set_folders(public.name) if is_intact(public, folder)), None):
            _print_place(public, folder)
        else:
            lacking.append(public)
    for public, folder in download(lacking, mirror):
        _print_place(public, folder)


def _print_place(public: "PublicSet", folder: Path) -> None:
    print(f"{public.name} (by {public.credit}) is in {folder}", flush=True)


@app.command("import")
def import_folder(
    folder: Annotated[Path, Argument(help="Holds the sets' files or their mirrors' zip archives, in any layout.")],
    names: Annotated[
        list[str] | None, Argument(metavar="[SET]...", help="By default, all that the folder holds.")
    ] = None,
) -> None:
    """Take sets from a folder, for machines without internet."""
    from schedlab.interrupts import interrupting_once
    from schedlab_instances.catalogue.installing import import_sets
    from schedlab_instances.catalogue.sets import SETS, find_set

    with interrupting_once():
        for public, target in import_sets([find_set(name) for name in names or SETS], folder):
            _print_place(public, target)


app.command()(verify)


@app.command()
@reads_instance
def show(named: "NamedInstance") -> None:
    """Describe an instance as schedlab reads it."""
    from schedlab_instances.catalogue.best_known import best_known
    from schedlab_instances.catalogue.targets import default_target
    from schedlab_instances.model.limits import NEVER
    from schedlab_instances.model.scaling import as_written, in_file_units

    instance = named.instance
    print(
        f"{named.name}: {instance.problem}, {instance.n} jobs"
        + f", {instance.machines} machines" * (instance.machines > 1)
    )
    for name, value in named.features.items():
        print(f"  {name} = {value}")
    for name, array in in_file_units(named).items():
        if name == "objective":
            print(f"  {name}: {as_written(named)[name]}")
        elif (given := array[array != NEVER]).size:
            print(f"  {name}: {given.min():.10g} to {given.max():.10g}, mean {given.mean():.6g}")
    print(f"  content hash: {named.content_hash()}")
    if target := default_target(named):
        print(f"  target: {target.value:.10g}{' (optimal)' * (target.bound == target.value)}, from {target.source}")
    if best := best_known(named):
        proof = "" if best.bound is None else " (optimal)" if best.bound == best.value else f", bound {best.bound:.10g}"
        print(
            f"  best known to schedlab: {best.value:.10g}{proof}\n  its sequence: {' '.join(map(str, best.sequence))}"
        )


@app.command()
@reads_instance
def convert(
    named: "NamedInstance",
    output: Annotated[Path | None, Argument(help="By default, standard output.")] = None,
    to: Annotated[str, Option(metavar="FORMAT", help="json, or a benchmark format of the problem.")] = "json",
) -> None:
    """Write an instance in another format."""
    from schedlab.files import write_atomically
    from schedlab_instances.writing import format_instance

    if output is None:
        print(format_instance(named, to), end="")
    elif output.resolve() in named.files:
        raise InputError(f"{output}: is the input, and would be overwritten")
    else:
        write_atomically(output, format_instance(named, to))
