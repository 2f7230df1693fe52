"""What the experiment's latest spec plans: enough to tell a missing run, and to draw a schedule."""

import io
import json
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import polars as pl

from schedlab.files import write_atomically
from schedlab.store.schema import FORMAT_VERSION, require_known_version
from schedlab_instances.model.errors import InputError

_DATES = [pl.Field(name, pl.Float64) for name in ("release", "opens", "due", "deadline")]
_JOB = pl.Struct([pl.Field("name", pl.String), *_DATES])
_INSTANCE_COLUMNS: dict[str, Any] = {
    "instance": pl.String,
    "instance_hash": pl.String,
    "problem": pl.String,
    "n": pl.Int32,
    "features": pl.String,
    "reference": pl.Float64,
    "reference_bound": pl.Float64,
    "reference_source": pl.String,
    "jobs": pl.List(_JOB),
    "machines": pl.List(pl.String),
    "breaks": pl.List(pl.List(pl.List(pl.Float64))),  # by machine, each [start, end]
    "maximise": pl.Boolean,
}
INSTANCES = pl.Schema(_INSTANCE_COLUMNS)
# One row per configuration and instance size.
SETTINGS = pl.Schema(
    {
        "problem": pl.String,
        "solver": pl.String,
        "params": pl.String,
        "time_limit": pl.Float64,
        "n": pl.Int32,
        "setting_hash": pl.String,
        "source": pl.String,  # tells apart two commands of one name; null where the name says it all
    }
)
_FILE = "plan.json"


@dataclass(frozen=True)
class Manifest:
    instances: pl.DataFrame
    settings: pl.DataFrame
    seeds: Sequence[int]

    def cells(self) -> pl.DataFrame:
        """Each instance with each configuration of its problem."""
        instances = self.instances.select("instance", "instance_hash", "problem", "n").with_row_index("instance_index")
        return instances.join(
            self.settings.with_row_index("setting_index"), on=["problem", "n"], maintain_order="left_right"
        )

    def seed_frame(self) -> pl.DataFrame:
        seeds = self.seeds
        values = pl.int_range(seeds.start, seeds.stop, eager=True) if isinstance(seeds, range) else seeds
        return pl.DataFrame({"seed": pl.Series(values, dtype=pl.Int64)})

    def save(self, folder: Path) -> None:
        entries = {
            "format_version": str(FORMAT_VERSION),
            "seeds": json.dumps(list(self.seeds)),
            "settings": self.settings.write_json(),
            "instances": self.instances.write_json(),
        }
        text = "{\n" + ",\n".join(f'"{key}": {value}' for key, value in entries.items()) + "\n}\n"
        path = folder / _FILE
        if not path.is_file() or path.read_bytes() != text.encode():
            write_atomically(path, text)

    @classmethod
    def load(cls, folder: Path) -> "Manifest | None":
        path = folder / _FILE
        if not path.is_file():
            return None
        try:
            content = path.read_bytes()
            require_known_version(_version(content), path)
            schema = {
                "seeds": pl.List(pl.Int64),
                "instances": pl.List(pl.Struct(INSTANCES)),
                "settings": pl.List(pl.Struct(SETTINGS)),
            }
            document = pl.read_json(io.BytesIO(content), schema=schema)
            return cls(
                document["instances"][0].struct.unnest(),
                document["settings"][0].struct.unnest(),
                document["seeds"][0].to_list(),
            )
        except InputError:
            raise
        except (ValueError, KeyError, TypeError, AttributeError, pl.exceptions.PolarsError) as error:
            raise InputError(f"{path}: is damaged ({error}); running the spec again rewrites it") from None


def require_readable(folder: Path) -> None:
    """Refuse to write into a store of a later format."""
    with suppress(OSError, KeyError):
        require_known_version(_version((folder / _FILE).read_bytes()), folder / _FILE)


def _version(content: bytes) -> int:
    """Found without parsing, since a later format may differ in everything else."""
    if stamp := re.search(rb'"format_version":\s*(\d+)', content):
        return int(stamp[1])
    raise KeyError("format_version")
