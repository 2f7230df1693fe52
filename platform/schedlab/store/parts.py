"""The Parquet files under `runs/`. A file never changes; it is replaced as a whole."""

import json
import time
import zlib
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq

from schedlab.files import TEMPORARY, write_atomically
from schedlab.store.doubles import surplus_rows, without_rows
from schedlab.store.schema import FORMAT_VERSION, RUNS, VERSION_KEY, require_known_version

_PENDING = ".pending"
_REPLACES = b"schedlab.replaces"


class DamagedPartError(Exception):
    pass


class Parts:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._surveyed: list[Path] = []
        self._surplus: dict[Path, list[int]] = {}

    def paths(self) -> list[Path]:
        return sorted(self.folder.glob("*.parquet"))

    def hold_rows(self) -> bool:
        return any(self.folder.glob("[!.]*.parquet*"))

    def add(self, table: pa.Table) -> Path:
        name, content = _encode(table, {})
        write_atomically(self.folder / name, content)
        return self.folder / name

    def replace(self, old: Sequence[Path], table: pa.Table) -> None:
        """No row is ever visible twice: the new file waits under another name until the old ones are gone."""
        name, content = _encode(table, {_REPLACES: json.dumps([path.name for path in old])})
        write_atomically(self.folder / (name + _PENDING), content)
        self._finish(self.folder / (name + _PENDING))

    def recover(self) -> None:
        """Complete what a killed driver left. Only the holder of the lock may call this."""
        for temporary in self.folder.glob(f".*{TEMPORARY}"):
            temporary.unlink()
        for pending in self.folder.glob(f"*{_PENDING}"):
            try:
                self._finish(pending)
            except DamagedPartError:
                pending.rename(pending.with_suffix(""))  # to be set aside like any damaged file

    def tables(
        self, columns: Sequence[str] | None, on_damage: Callable[[Path, str], None]
    ) -> Iterator[tuple[Path, pa.Table]]:
        """Each file's rows, one for each run. Raises FileNotFoundError if a driver replaces a file meanwhile."""
        surplus = self.surplus()
        for path, table in self._as_stored(columns, on_damage):
            yield path, without_rows(table, surplus[path]) if path in surplus else table

    def surplus(self) -> dict[Path, list[int]]:
        """By file, the rows that repeat a run."""
        listing = sorted(self.folder.glob("*"))
        if self._surveyed != listing:  # files never change, so neither does the answer for the same files
            self._surplus = surplus_rows(lambda columns: self._as_stored(columns, on_damage=lambda *_: None))
            self._surveyed = listing
        return self._surplus

    def _as_stored(
        self, columns: Sequence[str] | None, on_damage: Callable[[Path, str], None]
    ) -> Iterator[tuple[Path, pa.Table]]:
        listing = sorted(self.folder.iterdir()) if self.folder.is_dir() else []
        pending = [path for path in listing if path.name.endswith(_PENDING)]
        replaced: set[str] = set()
        for path in [*pending, *(path for path in listing if path.suffix == ".parquet")]:
            if path.name not in replaced:
                try:
                    table, replaces = _read(path, columns)
                except DamagedPartError as error:
                    on_damage(path, str(error))
                    continue
                replaced.update(replaces if path in pending else ())
                yield path, table

    def frame(self, columns: Sequence[str] | None, on_damage: Callable[[Path, str], None]) -> pl.DataFrame:
        while True:
            try:
                frames = [pl.DataFrame(table) for _, table in self.tables(columns, on_damage)]
                empty = pl.DataFrame(RUNS.empty_table().select(columns or RUNS.names))
                return pl.concat([empty, *frames], rechunk=False)
            except FileNotFoundError as error:
                if Path(error.filename).is_symlink():
                    raise

    def _finish(self, pending: Path) -> None:
        for name in _read(pending, [])[1]:
            (self.folder / Path(name).name).unlink(missing_ok=True)
        pending.rename(pending.with_suffix(""))


def read_part(path: Path) -> pa.Table:
    return _read(path, None)[0]


def _encode(table: pa.Table, metadata: dict[bytes, str]) -> tuple[str, bytes]:
    sink = pa.BufferOutputStream()
    stamped = table.replace_schema_metadata({VERSION_KEY: str(FORMAT_VERSION), **metadata})
    pq.write_table(stamped.combine_chunks(), sink, compression="zstd", write_page_checksum=True)
    content = sink.getvalue().to_pybytes()
    return f"part-{time.time_ns():x}-{zlib.crc32(content):08x}.parquet", content


def _read(path: Path, columns: Sequence[str] | None) -> tuple[Any, list[str]]:
    content = path.read_bytes()
    try:
        file = pq.ParquetFile(pa.BufferReader(content), page_checksum_verification=True)
        metadata = file.schema_arrow.metadata or {}
        # The name holds the file's checksum. Without a match, every page has to prove itself.
        intact = f"-{zlib.crc32(content):08x}." in path.name
        if intact:
            require_known_version(metadata.get(VERSION_KEY, b"none").decode(), path)
        elif metadata.get(VERSION_KEY, b"").isdigit():
            require_known_version(int(metadata[VERSION_KEY]), path)
        table = file.read(columns if intact else None, use_threads=False).replace_schema_metadata(None)
        if not intact:
            table = table.select(RUNS.names).cast(RUNS)
            table.validate(full=True)
        return table.select(RUNS.names if columns is None else columns), json.loads(metadata.get(_REPLACES, "[]"))
    except (pa.ArrowException, OSError, KeyError, UnicodeError, json.JSONDecodeError) as error:
        raise DamagedPartError(str(error).partition("\n")[0][:200]) from None
