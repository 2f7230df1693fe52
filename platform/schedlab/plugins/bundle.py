"""A user's files, carried to workers that share no file system with the driver."""

import ast
import glob
import hashlib
import os
import platform
import shutil
import tempfile
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from schedlab_instances.model.errors import InputError
from schedlab_solvers.compilation import kernel_cache

_LARGEST = 256 * 2**20
CODE_SUFFIXES = (".py", ".so", ".pyd")


@dataclass(frozen=True)
class Bundle:
    origin: Path
    contents: dict[str, bytes]  # by path within `origin`
    place: tuple[str, int]  # the machine and the folder's inode

    @classmethod
    def of(cls, origin: Path, files: Iterable[Path]) -> "Bundle":
        paths = sorted(set(files))
        if sum(path.stat().st_size for path in paths) > _LARGEST:
            raise InputError(f"the solver's files are larger than {_LARGEST >> 20} MiB; install them on each node")
        return cls(origin, {str(path.relative_to(origin)): path.read_bytes() for path in paths}, _place_of(origin))

    @cached_property
    def digest(self) -> str:
        digest = hashlib.sha256()
        for name, content in self.contents.items():
            digest.update(f"{name}:{len(content)}:".encode() + content)
        return digest.hexdigest()[:12]

    def home(self) -> Path:
        """The folder to work in. Where the driver runs, that is the original, even if a file in it has changed."""
        return self.origin if _place_of(self.origin) == self.place else self.folder()

    def folder(self) -> Path:
        """The original folder where this machine has it unchanged, else a copy."""
        if self._stands_in(self.origin):
            return self.origin
        copy = kernel_cache() / f"bundle-{self.digest}"
        if not self._stands_in(copy):
            unpacked = Path(tempfile.mkdtemp(dir=copy.parent))
            for name, content in self.contents.items():
                (unpacked / name).parent.mkdir(parents=True, exist_ok=True)
                (unpacked / name).write_bytes(content)
                (unpacked / name).chmod(0o700)
            try:
                unpacked.rename(copy)
            except OSError:
                if not self._stands_in(copy):
                    return unpacked
                shutil.rmtree(unpacked)  # another worker was first
        return copy

    def _stands_in(self, folder: Path) -> bool:
        try:
            return folder.is_dir() and all((folder / name).read_bytes() == data for name, data in self.contents.items())
        except OSError:
            return False


def listed_files(folder: Path, patterns: Iterable[str], may_be_outside: bool = False) -> list[Path]:
    files = []
    for pattern in patterns:
        inside = pattern and not Path(pattern).is_absolute() and ".." not in Path(pattern).parts
        matches = [path for path in folder.glob(pattern) if path.is_file()] if inside else []
        if may_be_outside and not inside:
            names = sorted(glob.glob(pattern, root_dir=folder, recursive=True))  # noqa: PTH207 (it may be absolute)
            matches = [path for name in names if (path := Path(os.path.normpath(folder / name))).is_file()]
        if not matches:
            raise InputError(f"files: '{pattern}' matches no file {'from' if may_be_outside else 'within'} {folder}")
        files += matches
    return files


def module_files(folder: Path, module: str, follow_imports: bool) -> list[Path]:
    """The module's code in `folder`, and optionally that of the modules beside it that it imports."""
    found: dict[str, list[Path]] = {}
    pending = [module.partition(".")[0]]
    while pending:
        if (name := pending.pop()) in found or not name.isidentifier():
            continue
        candidates = [folder / f"{name}.py", *folder.glob(f"{name}.*.so"), *(folder / name).rglob("*")]
        found[name] = [path for path in candidates if path.suffix in CODE_SUFFIXES and path.is_file()]
        if follow_imports:
            pending += [other for path in found[name] if path.suffix == ".py" for other in imported_modules(path)]
    return [path for paths in found.values() for path in paths]


def imported_modules(path: Path) -> list[str]:
    try:
        nodes = list(ast.walk(ast.parse(path.read_bytes())))
    except (SyntaxError, ValueError):
        return []  # importing it reports the place
    names = [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    names += [node.module for node in nodes if isinstance(node, ast.ImportFrom) and node.module and not node.level]
    return [name.partition(".")[0] for name in names]


def _place_of(folder: Path) -> tuple[str, int]:
    return platform.node(), folder.stat().st_ino if folder.is_dir() else 0
