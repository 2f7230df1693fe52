"""A proof's progress in a file: NumPy's `.npz`, with a header in JSON and no pickled object."""

import io
import json
import zipfile
from collections.abc import Sequence
from dataclasses import fields
from pathlib import Path
from typing import Any

import numpy as np

from schedlab.files import write_atomically
from schedlab.runs.run import Run
from schedlab_instances.model.errors import InputError
from schedlab_solvers.shared_proof.ledger import Progress
from schedlab_solvers.shared_proof.prover import Branch, Prover, Root
from schedlab_solvers.time_network.network import Network, Windows, new_nodes

FORMAT = 1
_SCALARS = ("cost", "bound", "width", "tallies")


class Checkpoint:
    def __init__(self, path: Path, run: Run, prover: Prover) -> None:
        self._path, self._branch_type = path, prover.branch_type
        instance = {"name": run.subject.named.name, "content": run.subject.content_hash}
        self._identity = {"format": FORMAT, **instance, "memory": run.setting.resolved["memory"], "step": prover.step}

    def save(self, progress: Progress) -> None:
        header = self._identity | {name: getattr(progress, name) for name in _SCALARS}
        arrays: dict[str, Any] = {"header": np.array(json.dumps(header)), "sequence": progress.sequence}
        if progress.root:
            arrays |= progress.root.network._asdict() | _columns([progress.root.branch, *progress.branches])
        np.savez(content := io.BytesIO(), **arrays)
        write_atomically(self._path, content.getvalue())

    def load(self) -> Progress | None:
        """None if there is no file yet."""
        if not self._path.exists():
            return None
        try:
            with np.load(self._path) as file:
                arrays = dict(file)
            header = json.loads(str(arrays["header"]))
            self._check(header)
            root, branches = None, []
            if "nodes" in arrays:
                nodes = new_nodes(len(arrays["nodes"]) - 1)  # of the very type that the kernels are compiled for
                nodes[:] = arrays["nodes"]
                first, *branches = _branches(arrays, self._branch_type)
                root = Root(Network(nodes, arrays["heads"]), first)
            return Progress(arrays["sequence"], root=root, branches=branches, **{key: header[key] for key in _SCALARS})
        except InputError:
            raise
        except (OSError, EOFError, ValueError, TypeError, KeyError, zipfile.BadZipFile):
            raise self._refusal("is no checkpoint of schedlab, or is damaged") from None

    def _check(self, header: dict[str, Any]) -> None:
        identity = self._identity
        if header["format"] > FORMAT:
            raise self._refusal("is of a newer schedlab")
        if header["content"] != identity["content"]:
            raise self._refusal(f"is of another instance, or another version of it: {header['name']}")
        if (header["memory"], header["step"]) != (identity["memory"], identity["step"]):
            raise self._refusal(f"has another grid of time; it was begun with memory = {header['memory']:g}")

    def _refusal(self, cause: str) -> InputError:
        return InputError(f"{self._path}: {cause}. It is left as it is; name another file to start afresh")


def _columns(branches: Sequence[Branch]) -> dict[str, Any]:
    """The metrics are left out: they are large, and only save a few steps."""
    names = [field.name for field in fields(branches[0]) if field.name != "metric"]
    return {f"branch_{name}": np.array([getattr(branch, name) for branch in branches]) for name in names}


def _branches(arrays: dict[str, Any], kind: type) -> list[Branch]:
    columns = {key.removeprefix("branch_"): list(array) for key, array in arrays.items() if key.startswith("branch_")}
    columns["windows"] = [Windows(*pair) for pair in columns["windows"]]
    columns["bound"] = list(map(float, columns["bound"]))
    return [kind(**dict(zip(columns, row, strict=True))) for row in zip(*columns.values(), strict=True)]
