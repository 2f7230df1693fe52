"""How a path names an instance, and a member of a file that holds many."""

from pathlib import Path


def split_member(location: str | Path) -> tuple[Path, str | None]:
    """`wt40.txt#7` is member 7 of wt40.txt, unless a file has that very name."""
    path = Path(location)
    name, mark, member = path.name.rpartition("#")
    return (path.with_name(name), member) if mark and name and not _exists(path) else (path, None)


def instance_name(path: Path) -> str:
    """The file's stem. In a name such as bt_0.2_0.5_0001, what follows the last dot is no extension."""
    return path.stem if path.suffix[1:2].isalpha() else path.name


def _exists(path: Path) -> bool:
    try:
        return path.exists()
    except OSError:
        return False
