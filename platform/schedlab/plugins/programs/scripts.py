"""The code that a wrapper or a script starts or imports, as far as its text shows."""

import ast
import os
import re
import shutil
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from schedlab.plugins.bundle import imported_modules, module_files

_SCRIPT_SUFFIXES = {".sh", ".bash", ".py", ".r", ".jl", ".pl", ".rb", ".js", ".lua", ".m"}
_CODE_SUFFIXES = _SCRIPT_SUFFIXES | {".jar", ".class", ".so", ".dylib", ".dll", ".exe"}
_EXECUTABLE_STARTS = (b"#!", b"\x7fELF", b"\xcf\xfa\xed\xfe", b"\xca\xfe\xba\xbe")  # scripts, Linux and macOS
_SYSTEM = ("/bin", "/sbin", "/lib", "/lib64", "/usr/bin", "/usr/sbin", "/usr/lib", "/usr/share")
_NOT_FILES = ("/dev", "/proc", "/sys")
_PATH_LIKE = re.compile(r"[\w./~+@-]{1,250}")
_VARIABLE_COMMAND = re.compile(r'(?m)(^\s*|\bexec\s+|\beval\s+)"?\$\{?[A-Za-z_]')
_LONGEST_SCRIPT = 2**18
_MOST_FOLDERS = 20


def is_code(path: Path) -> bool:
    """By its ending or its first bytes. Some file systems mark every file as executable."""
    with suppress(OSError, ValueError):
        return path.is_file() and (path.suffix.lower() in _CODE_SUFFIXES or _start(path).startswith(_EXECUTABLE_STARTS))
    return False


def is_system(path: Path) -> bool:
    """Part of the operating system, which is the same for all solvers but need not be on all nodes."""
    return any(path.is_relative_to(folder) for folder in (*_SYSTEM, *_NOT_FILES))


def code_behind(path: Path, folders: list[Path]) -> list[Path]:
    """What a script leads to in one step. `folders` are those that its relative paths may start from."""
    with suppress(OSError):
        is_script = path.suffix.lower() in _SCRIPT_SUFFIXES or _start(path).startswith(b"#!")
        if is_script and path.stat().st_size <= _LONGEST_SCRIPT:
            text, folders = path.read_text("utf-8", "replace"), [*folders, path.parent]
            if path.suffix == ".py" or re.match(r"#!.*python", text):
                return _behind_python(path, text, folders)
            return code_in_text(text, folders)
    return []


def starts_unknown_program(path: Path) -> bool:
    """Whether it is a shell script that starts what a variable names, and no such file was found."""
    with suppress(OSError):
        if _start(path).startswith(b"#!") and not is_system(path) and path.stat().st_size <= _LONGEST_SCRIPT:
            text = path.read_text("utf-8", "replace")
            is_shell = re.match(r"#!.*sh\b", text) is not None
            return is_shell and _VARIABLE_COMMAND.search(text) is not None and not code_in_text(text, [path.parent])
    return False


def code_in_text(text: str, folders: list[Path]) -> list[Path]:
    """Variables are not followed. Instead, each word is tried in each folder that the text names."""
    text = re.sub(r"(?m)(^|\s)#.*", "", text)
    text = re.sub(r"\$\{?(\w+)\}?", lambda variable: _folder_in_environment(variable[1]), text)
    words = list(dict.fromkeys(_PATH_LIKE.findall(text)))
    named_folders = [path for path in _candidates(words, folders) if os.path.isdir(path)]  # noqa: PTH112 (never raises)
    on_path = (Path(found) for word in words if "/" not in word and (found := shutil.which(word)))
    candidates = [
        *_candidates(words, [*folders, *named_folders[:_MOST_FOLDERS]]),
        *(path for path in on_path if not path.name.startswith("python")),
        *(path for name in re.findall(r"\s-m\s+([\w.]+)", text) for path in module_files(folders[0], name, True)),
    ]
    return [path for path in dict.fromkeys(candidates) if not is_system(path) and is_code(path)]


def _behind_python(path: Path, text: str, folders: list[Path]) -> list[Path]:
    try:
        nodes = list(ast.walk(ast.parse(text)))
    except (SyntaxError, ValueError):
        return []
    strings = [node.value for node in nodes if isinstance(node, ast.Constant) and isinstance(node.value, str)]
    short = [string for string in strings if "\n" not in string]
    searched = [path.parent, *(Path(entry) for entry in os.environ.get("PYTHONPATH", "").split(os.pathsep) if entry)]
    if "sys.path" in text:
        searched += [folder for folder in _candidates(short, folders) if os.path.isdir(folder)]  # noqa: PTH112
    names = [name for name in imported_modules(path) if name not in sys.stdlib_module_names]
    modules = [file for folder in searched for name in names for file in module_files(folder, name, True)]
    return modules + code_in_text("\n".join(short), folders)


def _candidates(words: Iterable[str], folders: list[Path]) -> Iterator[Path]:
    for word in words:
        if word.startswith(("/", "~/")) and word.strip("/"):
            yield Path(word).expanduser()
        if relative := word.lstrip("/"):  # what follows a variable, as in $BIN/solver
            yield from (Path(os.path.normpath(folder / relative)) for folder in folders)


def _folder_in_environment(name: str) -> str:
    value = os.environ.get(name, "")
    return f" {value}" if value.startswith("/") and os.pathsep not in value and name not in ("PWD", "OLDPWD") else " "


def _start(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(4)
