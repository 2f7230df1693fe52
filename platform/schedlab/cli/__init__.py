"""The command line. Commands import what they need when they run, so that `--help` is quick."""

import os
import sys
from contextlib import suppress
from typing import Annotated

import typer

from schedlab.cli import catalogue, clusters, compiling, experiments, results, single, starting, tuning
from schedlab_instances.model.errors import InputError

app = typer.Typer(
    help="Solve, sweep, tune and compare scheduling problems with sequence-dependent setups.",
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
for command in (
    *(single.solve, single.check, single.generate, single.solvers),
    *(starting.init, experiments.run, tuning.tune, tuning.convert, experiments.status, experiments.merge),
    *(results.compare, results.report, results.ui, results.sync),
):
    app.command()(command)
app.command(context_settings={"ignore_unknown_options": True})(clusters.submit)  # those are for sbatch
app.command("compile")(compiling.compile_solvers)
app.command(hidden=True)(clusters.node)
app.add_typer(catalogue.app, name="instances")


def _print_version(wanted: bool) -> None:
    if wanted:
        import schedlab

        print(f"schedlab {schedlab.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    pass


def main() -> None:
    status = _run()
    with suppress(OSError):
        sys.stdout.flush()
        sys.stderr.flush()
    os._exit(status)  # an interrupted solver's thread, or unloading Ray and numba, would keep the user waiting


def _run() -> int:
    try:
        app(prog_name="schedlab")
    except SystemExit as ending:
        return ending.code if isinstance(ending.code, int) else 0
    except KeyboardInterrupt:
        return 130
    except InputError as error:
        message = str(error)
    except OSError as error:
        message = f"{error.filename}: {error.strerror}" if error.filename else str(error)
    except MemoryError:
        message = "this machine has too little memory for that"
    else:
        return 0
    print(f"error: {message}", file=sys.stderr)
    return 2
