"""irace's scenario file: R assignments, which are interpreted and never run."""

import math
import os
from pathlib import Path

from schedlab.irace import options
from schedlab.irace.lines import read_code
from schedlab.spec.r_language.evaluation import checked_names, evaluate
from schedlab.spec.r_language.functions import Value, as_text
from schedlab.spec.r_language.syntax import Parser
from schedlab_instances.model.errors import InputError, located, suggest

_SPELLINGS = {"targetCmdLine": "targetCmdline"}  # irace's guide has both


class Scenario:
    def __init__(self, path: Path) -> None:
        self.file, self.folder = path, path.parent
        self._values: dict[str, Value] = {}
        self._lines: dict[str, int] = {}
        read_later = self._read(Parser(read_code(path)))
        for name in self._values:
            if name not in options.ALL and name not in read_later and not name.startswith("."):
                raise self.error(name, f"is no option of irace; {suggest(name, options.ALL)}")
        for name, (harmless, advice) in options.REFUSED.items():
            if self.has(name) and self._values[name] not in (harmless, str(harmless)):
                raise self.error(name, f"is not supported; {advice}")

    def _read(self, parser: Parser) -> set[str]:
        """Returns the names that later lines read, which may be the user's own."""
        read_later: set[str] = set()
        while not parser.is_done():
            line = parser.line
            with located(f"{self.file}: line {line}"):
                name = parser.assigned_name()
                name = _SPELLINGS.get(name, name)
                with located(name):
                    tree = parser.expression()
                    parser.end_statement()
                    read_later |= checked_names(tree, self._values)
                    self._values[name], self._lines[name] = evaluate(tree, self._values), line
        return read_later

    def notes(self) -> list[str]:
        idle = {reason: [name for name in names if self.has(name)] for reason, names in options.NOTED.items()}
        return [f"{', '.join(names)}: no effect, as {reason}" for reason, names in idle.items() if names]

    def error(self, name: str, cause: str) -> InputError:
        line = f" line {self._lines[name]}:" if name in self._lines else ""
        return InputError(f"{self.file}:{line} {name}: {cause}")

    def mentions(self, name: str) -> bool:
        return name in self._values

    def has(self, name: str) -> bool:
        return self._values.get(name) not in (None, "", ())

    def text(self, name: str, default: str = "") -> str:
        value = self._values[name] if self.has(name) else default
        if not isinstance(value, str):
            raise self.error(name, "must be text in quotes")
        return value

    def texts(self, name: str) -> list[str]:
        value = self._values[name]
        return [as_text(item) for item in (value if isinstance(value, tuple) else (value,))]

    def number(self, name: str, low: float = 0, high: float = math.inf) -> float | None:
        if not self.has(name):
            return None
        try:
            number = float(self._values[name])  # type: ignore[arg-type]
        except (TypeError, ValueError):
            number = math.nan
        if not (low <= number <= high and math.isfinite(number)):
            limits = f"of at least {low:g}" if high == math.inf else f"from {low:g} to {high:g}"
            raise self.error(name, f"must be a number {limits}, not {', '.join(self.texts(name))}")
        return number

    def whole_number(self, name: str, low: float = 0, high: float = math.inf) -> int | None:
        number = self.number(name, low, high)
        if number is not None and not number.is_integer():
            raise self.error(name, f"must be a whole number, not {number}")
        return None if number is None else int(number)

    def path(self, name: str, default: str = "") -> Path | None:
        """A file, or for an option that ends in Dir a folder, which must exist. Paths start at the scenario."""
        text = self.text(name, default)
        if not text:
            return None
        path = self.folder / os.path.expanduser(text)  # noqa: PTH111, as Path's version raises for unknown users
        noun, exists = ("folder", path.is_dir()) if name.endswith("Dir") else ("file", path.is_file())
        if not exists:
            raise self.error(name, f"there is no {noun} {path}")
        return path
