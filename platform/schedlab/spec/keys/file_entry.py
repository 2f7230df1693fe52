"""An entry of `instances` that names files, and says how to read them."""

from pathlib import Path
from typing import Any

from pydantic import create_model

from schedlab.spec.keys.common import Table
from schedlab_instances.files.options import ReadOptions, problem_option_texts, problem_options


class _SharedKeys(Table):
    file: str
    format: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    setups: str | None = None
    columns: dict[str, str | int | float] = {}
    start: Any = None  # text, or a TOML date
    unit: str | None = None
    date_order: str | None = None
    problem: str | None = None
    sheet: str | int | None = None
    layout: str | None = None
    due_at: Any = None  # text, or a TOML time
    skip_hidden: bool = False

    def options(self, folder: Path) -> ReadOptions:
        """Files are relative to `folder`."""
        keys = self.model_dump(exclude={"file"})
        of_problems = problem_option_texts({name: keys.pop(name) for name in problem_options()}, folder)
        keys |= {name: str(keys[name]) for name in ("start", "sheet", "due_at") if keys[name] is not None}
        keys["columns"] = {name: str(header) for name, header in self.columns.items()}
        keys["setups"] = folder / self.setups if self.setups else None
        return ReadOptions(**keys, of_problems=of_problems)


_DECLARED_KEYS: dict[str, Any] = dict.fromkeys(problem_options(), (Any, None))
FileEntry = create_model("FileEntry", __base__=_SharedKeys, **_DECLARED_KEYS)
