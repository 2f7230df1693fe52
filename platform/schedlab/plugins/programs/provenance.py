"""Which files make up a program, and the version that follows from them."""

import glob
import hashlib
import os
import platform
import re
from dataclasses import dataclass, replace
from itertools import accumulate
from pathlib import Path

from schedlab.plugins.bundle import Bundle, listed_files
from schedlab.plugins.digests import digest_of
from schedlab.plugins.programs.command import Command, filled, find_program
from schedlab.plugins.programs.named_files import files_beside, files_elsewhere, normal, sorted_words, with_code_behind
from schedlab.plugins.watch import Digests, Watch
from schedlab_solvers.solver import SolverError

_MOST_BYTES_UNASKED = 2**26  # that travel although the spec does not name them, as they were found behind a wrapper


@dataclass(frozen=True)
class Build:
    """A command's files at one moment."""

    command: Command
    patterns: tuple[str, ...]  # the spec's `files`
    folder: str | None  # the working folder, if it is not the spec's
    bundle: Bundle  # those within the spec's folder, which travel to the workers
    digests: Digests  # of those that are watched
    version: str
    program: Path | None
    host: str

    @classmethod
    def of(cls, command: Command, home: Path, patterns: tuple[str, ...] = (), folder: str | None = None) -> "Build":
        """`home` is the spec's folder, or its copy. Raises InputError if one of the `patterns` matches nothing."""
        folders = [home, normal(home / folder)] if folder else [home]
        program = _program(command, home)
        words, outputs = sorted_words(command, home)
        unwatched = files_beside(outputs, home)
        named = [*files_beside(words, home), *listed_files(home, patterns, may_be_outside=True)]
        starts = [*named, *([program] if program else []), *files_elsewhere(words, folders)]
        digests = {path: digest_of(path) for path in with_code_behind(starts, folders)}
        asked_for = {path for path in named if path.is_relative_to(home)}.union(unwatched)
        further = [path for path in digests if path != program and path not in asked_for]
        # Without further files this is the version that the program has always had, so its stored runs stay current.
        digest = hashlib.sha256(Bundle.of(home, asked_for).digest.encode() + (program.read_bytes() if program else b""))
        digest.update("".join(sorted(digests[path] or "" for path in further)).encode())
        found_inside = [path for path in digests if path.is_relative_to(home) and path not in asked_for]
        bundle = Bundle.of(home, [*asked_for, *_as_many_as_fit(found_inside)])
        return cls(command, patterns, folder, bundle, digests, digest.hexdigest()[:12], program, platform.node())

    def watch(self, home: Path) -> Watch:
        """On a worker. What another node lacks, or finds on its own PATH, is taken as that node has it now."""
        origin, is_elsewhere = self.bundle.origin, platform.node() != self.host or home != self.bundle.origin
        expected = {}
        for path, digest in self.digests.items():
            here = home / path.relative_to(origin) if path.is_relative_to(origin) else path
            is_installed = path == self.program and os.sep not in self.command.words[0] and here == path
            expected[here] = digest_of(here) if is_elsewhere and (is_installed or not here.exists()) else digest
        if program := _program(self.command, home):
            expected.setdefault(program, digest_of(program))

        def survey() -> tuple[Digests, str]:
            present = tuple(pattern for pattern in self.patterns if _matches(home, pattern))
            now = Build.of(self.command, home, present, self.folder)
            return {**{path: digest_of(path) for path in expected}, **now.digests}, now.version

        return Watch(expected, self.version, survey)

    def located_command(self, home: Path, working_folder: Path) -> Command:
        """The command with its files' paths made to hold in the folder where it runs."""
        origin, words = self.bundle.origin, list(self.command.words)
        for index, word in enumerate(words if working_folder != origin else ()):
            switch, path_text = re.fullmatch(r"(-[\w-]+=|)(.*)", word, re.DOTALL).groups()  # type: ignore[union-attr]
            if (path := normal(origin / path_text)) in self.digests:
                sent = path.is_relative_to(origin) and str(path.relative_to(origin)) in self.bundle.contents
                here = str(home / path.relative_to(origin) if sent else path)
                words[index] = switch + here.replace("{", "{{").replace("}", "}}")
        return replace(self.command, words=tuple(words))


def _program(command: Command, home: Path) -> Path | None:
    try:
        found = find_program(filled(command.words[0], dict.fromkeys(command.placeholders, "")), home)
    except SolverError:
        return None
    return normal(Path(found).absolute()) if found else None


def _matches(home: Path, pattern: str) -> bool:
    return any((home / name).is_file() for name in glob.iglob(pattern, root_dir=home, recursive=True))  # noqa: PTH207


def _as_many_as_fit(paths: list[Path]) -> list[Path]:
    sizes = accumulate(path.stat().st_size for path in paths)
    return [path for path, size in zip(paths, sizes, strict=True) if size <= _MOST_BYTES_UNASKED]
