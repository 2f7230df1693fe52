"""`schedlab init`: a file to start from."""

from importlib.resources import files
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from schedlab_instances.model.errors import InputError


def init(
    path: Annotated[Path | None, Argument(help="The file to write, or its folder.")] = None,
    table: Annotated[bool, Option("--table", help="Write a workbook to fill in with jobs, and not a spec.")] = False,
) -> None:
    """Write a commented starter spec (experiment.toml), or a workbook for jobs (jobs.xlsx)."""
    from schedlab.files import write_atomically
    from schedlab.messages import say

    default = Path("jobs.xlsx" if table else "experiment.toml")
    if table and path and path.suffix.lower() in (".csv", ".xls", ".ods", ".toml"):
        raise InputError(f"{path}: the table is a workbook, so its name must end in .xlsx")
    path = default if path is None else path if path.suffix == default.suffix else path / default
    if path.exists():
        raise InputError(f"{path}: exists already; name another file")
    if table:
        from schedlab.cli.starter_table import START, starter_workbook

        write_atomically(path, starter_workbook())
        say(f'Wrote {path}. Fill it in, and check it with: schedlab solve {path} --start "{START}" --dry-run')
    else:
        write_atomically(path, files("schedlab.cli").joinpath("starter.toml").read_bytes())
        say(f"Wrote {path}. Run it with: schedlab run {path}")
