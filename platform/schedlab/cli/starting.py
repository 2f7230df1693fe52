"""`schedlab init`: a file to start from."""

from pathlib import Path
from typing import Annotated

from typer import Argument

from schedlab_instances.model.errors import InputError


def init(path: Annotated[Path, Argument(help="The spec to write, or its folder.")] = Path("experiment.toml")) -> None:
    """Write a commented starter spec."""
    from importlib.resources import files

    from schedlab.files import write_atomically
    from schedlab.messages import say

    path = path if path.suffix == ".toml" else path / "experiment.toml"
    if path.exists():
        raise InputError(f"{path}: exists already; name another file")
    write_atomically(path, files("schedlab.cli").joinpath("starter.toml").read_bytes())
    say(f"Wrote {path}. Run it with: schedlab run {path}")
