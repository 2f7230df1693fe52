"""The folder DIR/NAME."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import polars as pl
import pyarrow as pa
import pyarrow.compute as pc

from schedlab.messages import counted, warn
from schedlab.store import lock
from schedlab.store.doubles import without_rows
from schedlab.store.manifest import Manifest, require_readable
from schedlab.store.parts import Parts, read_part
from schedlab_instances.model.errors import InputError


class Experiment:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.name = folder.resolve().name
        self.parts = Parts(folder / "runs")
        self._aside = Parts(folder / "set-aside")
        self.spec_copy, self.report = folder / "spec.toml", folder / "report.html"
        self.tuning, self.progress = folder / "tuning.json", folder / "progress.json"
        self.decisions = folder / "decisions.jsonl"
        self._is_ours = False
        self._damaged: set[Path] = set()

    @classmethod
    def existing(cls, folder: str | Path) -> "Experiment":
        folder = Path(folder)
        if not (folder / "runs").is_dir():
            inside = sorted(runs.parent for runs in folder.glob("*/runs"))
            hint = f"; did you mean {' or '.join(map(str, inside[:5]))}?" if inside else ""
            raise InputError(f"{folder}: is no experiment, as it has no folder 'runs'{hint}")
        return cls(folder)

    @contextmanager
    def writing(self) -> Iterator[None]:
        with lock.exclusive(self.folder):
            require_readable(self.folder)
            self.parts.folder.mkdir(exist_ok=True)
            self.parts.recover()
            self._remove_doubles()
            self._is_ours = True
            try:
                yield
            finally:
                self._is_ours = False

    def manifest(self) -> Manifest | None:
        return Manifest.load(self.folder)

    def runs(self, columns: Sequence[str] | None = None) -> pl.DataFrame:
        return self.parts.frame(columns, self.on_damage)

    def set_aside(self, run_ids: pl.Series) -> None:
        """Move rows out of the record, so that their runs count as missing."""
        if run_ids.is_empty():
            return
        unwanted = pa.array(run_ids.to_list(), pa.string())
        for path, ids in list(self.parts.tables(["run_id"], self.on_damage)):
            if pc.any(chosen := pc.is_in(ids["run_id"], unwanted)).as_py():
                table = read_part(path)
                self._aside.add(table.filter(chosen))
                self.parts.replace([path], table.filter(pc.invert(chosen)))

    def _remove_doubles(self) -> None:
        """Our own readers skip them, but a user's `scan_parquet` would not."""
        surplus = self.parts.surplus()
        for path, indices in surplus.items():
            table = read_part(path)
            self._aside.add(table.take(indices))
            self.parts.replace([path], without_rows(table, indices))
        if surplus:
            doubles = counted(sum(map(len, surplus.values())), "row")
            warn(f"{self.parts.folder}: {doubles} repeated a run, and went to {self._aside.folder}")

    def on_damage(self, path: Path, cause: str) -> None:
        if self._is_ours:
            target = self._aside.folder / f"{path.name}.damaged"
            target.parent.mkdir(exist_ok=True)
            path.rename(target)
            warn(f"{path} is damaged ({cause}). It was moved to {target.parent}, and its runs count as missing.")
        elif path not in self._damaged:
            self._damaged.add(path)
            warn(f"{path} is damaged ({cause}). Its runs count as missing; running the spec again redoes them.")
