"""The one Arrow schema of all stored runs, and the version of the store's format."""

from pathlib import Path

import pyarrow as pa

from schedlab_instances.model.errors import InputError

FORMAT_VERSION = 1
VERSION_KEY = b"schedlab.format_version"

_TEXT, _REAL = pa.string(), pa.float64()
_OPERATION = pa.struct({"job": pa.int32(), "machine": pa.int32(), "start": _REAL, "end": _REAL, "setup": _REAL})
RUNS = pa.schema(
    {
        "instance": _TEXT,
        "solver": _TEXT,
        "params": _TEXT,
        "seed": pa.int64(),
        "status": _TEXT,
        "objective": _REAL,
        "bound": _REAL,
        "seconds": _REAL,
        "cpu_seconds": _REAL,
        "workers": pa.int32(),
        "time_limit": _REAL,
        "problem": _TEXT,
        "n": pa.int32(),
        "features": _TEXT,
        "error": _TEXT,
        "counters": _TEXT,
        "schedule": pa.list_(_OPERATION),
        "trace": pa.list_(pa.struct({"seconds": _REAL, "objective": _REAL})),
        "host": _TEXT,
        "cpu": _TEXT,
        "code_version": _TEXT,
        "finished_at": pa.timestamp("us", "UTC"),
        "run_id": _TEXT,
        "instance_hash": _TEXT,
        "setting_hash": _TEXT,
    }
)


def require_known_version(version: object, path: Path) -> None:
    if str(version) != str(FORMAT_VERSION):
        raise InputError(f"{path}: has format version {version}, and this schedlab reads {FORMAT_VERSION}; upgrade it")
