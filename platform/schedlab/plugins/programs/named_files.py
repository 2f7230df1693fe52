"""The files that a command names, in its arguments or through the scripts among them."""

import glob
import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from schedlab.plugins.bundle import module_files
from schedlab.plugins.programs.command import Command
from schedlab.plugins.programs.scripts import code_behind, code_in_text, is_code, is_system

# A file that the program writes changes with every run, and says nothing about the program.
_LOG_SUFFIXES, _ANSWER_SUFFIXES = (".log", ".err", ".tmp"), (".out", ".sol")
_OUTPUT_SWITCH = re.compile(r"-o|--?([\w-]*[-_])?(out|output|log|results?|save|trace|stats)([-_]?(file|path|to))?")
_MOST_FOUND = 2000


class Named(NamedTuple):
    """A command's words, by what becomes of the files that they name. Logs are in neither list."""

    inputs: list[str]
    outputs: list[str]  # by their look; within the spec's folder they may yet be inputs, such as a start solution


def sorted_words(command: Command, home: Path) -> Named:
    named = Named([], [])
    for before, word in zip(("", *command.words), command.words, strict=False):
        switch = word.partition("=")[0] if word.startswith("-") else before
        is_beside = ".." not in word and not word.startswith(("/", "-"))
        looks_written = _OUTPUT_SWITCH.fullmatch(switch) or (is_beside and word.endswith(_ANSWER_SUFFIXES))
        if not word.endswith(_LOG_SUFFIXES):
            (named.outputs if looks_written and not is_code(home / word) else named.inputs).append(word)
    return named


def files_beside(words: list[str], home: Path) -> list[Path]:
    paths = (home / word for word in words if ".." not in Path(word).parts)
    return [path for path in paths if path.is_relative_to(home) and os.path.isfile(path)]  # noqa: PTH113 (never raises)


def files_elsewhere(words: list[str], folders: list[Path]) -> Iterator[Path]:
    """Files outside the folder, after an equals sign, in a class path, in a line for a shell, or on the PATH."""
    for before, word in zip(("", *words), words, strict=False):
        has_placeholder = bool(Command((word,)).placeholders)
        text = os.path.expandvars(re.sub(r"(?<!\$)\{\w+\}", "*", word))
        for piece in {text, *re.split(r"[=:]", text)} - {""}:
            for folder in folders:
                yield from _files_at(folder, piece, has_placeholder, before in ("-cp", "-classpath", "--class-path"))
        if before == "-m":
            yield from module_files(folders[-1], word, follow_imports=True)
        elif " " in text or (before and not has_placeholder):
            yield from code_in_text(text, folders)


def _files_at(folder: Path, piece: str, has_placeholder: bool, is_class_path: bool) -> list[Path]:
    path = normal(folder / piece)
    if is_class_path and os.path.isdir(path):  # noqa: PTH112 (never raises)
        return sorted(path.rglob("*.class"))
    if "*" in piece and (is_class_path or (has_placeholder and "/" in piece and piece.strip("*/."))):
        matches = sorted(glob.glob(piece, root_dir=folder))  # noqa: PTH207 (takes absolute patterns)
        return [match for name in matches if is_code(match := normal(folder / name))]
    return [path] if os.path.isfile(path) and not is_system(path) else []  # noqa: PTH113


def with_code_behind(starts: list[Path], folders: list[Path]) -> list[Path]:
    files = list(dict.fromkeys(starts))
    known = set(files)
    for path in files:  # it grows meanwhile
        is_interpreter = is_system(path) or re.fullmatch(r"python[\d.]*", path.name)  # which pyenv makes a script
        if len(files) < _MOST_FOUND and not is_interpreter:
            behind = [found for found in dict.fromkeys(code_behind(path, folders)) if found not in known]
            known.update(behind)
            files += behind
    return files


def normal(path: Path) -> Path:
    return Path(os.path.normpath(path))
