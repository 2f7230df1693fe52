"""A tuner's decisions, stored before the runs that they call for.

A model's arithmetic differs in its last digits between machines and library versions, and one different proposal
would leave all later runs unused. So a tuning replays its decisions instead of making them again. Each is filed under
a fingerprint of all that it followed from, and holds for exactly as long as that is unchanged.
"""

import hashlib
import json
import os
from collections import defaultdict
from pathlib import Path
from typing import Any

from schedlab.files import WriteError


def fingerprint(*causes: Any) -> str:
    return hashlib.blake2b(json.dumps(causes, sort_keys=True).encode(), digest_size=12).hexdigest()


class Decisions:
    def __init__(self, path: Path | None = None, task: str = "") -> None:
        """`task` is the fingerprint of what is tuned. Without a path, nothing is stored."""
        self._path, self.task = path, task
        self._by_cause: dict[str, list[Any]] = defaultdict(list)
        for line in path.read_bytes().splitlines() if path and path.is_file() else ():
            try:
                entry = json.loads(line)
                self._by_cause[entry["after"]].append(entry["decision"])
            except (ValueError, KeyError, TypeError):
                continue  # a kill cut the line short, so no run followed from it

    def __bool__(self) -> bool:
        return bool(self._by_cause)

    def after(self, cause: str) -> list[Any]:
        """The oldest first. There are several if the budget has changed."""
        return self._by_cause.get(cause, [])

    def add(self, cause: str, decision: Any) -> None:
        self._by_cause[cause].append(decision)
        if self._path is None:
            return
        try:
            with self._path.open("a+b") as file:
                file.seek(max(file.tell() - 1, 0))
                opening = b"" if file.read() in (b"", b"\n") else b"\n"
                file.write(opening + json.dumps({"after": cause, "decision": decision}).encode() + b"\n")
                file.flush()
                os.fsync(file.fileno())
        except OSError as error:
            raise WriteError(f"{self._path}: cannot be written: {error.strerror}") from None
