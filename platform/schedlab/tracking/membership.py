"""What an experiment's folder remembers of shared MLflow stores: under which owner it writes, and what it wrote."""

import json
import uuid
from dataclasses import asdict, dataclass, field
from pathlib import Path

from schedlab.files import write_atomically
from schedlab.tracking import names
from schedlab.tracking.links import Place
from schedlab.tracking.location import user_name

_FILE = ".mlflow-owner"


@dataclass
class Membership:
    folder: str
    token: str = field(default_factory=lambda: uuid.uuid4().hex)
    written: dict[str, list[str]] = field(default_factory=dict)  # by store and user: experiment id and state

    @classmethod
    def of(cls, folder: Path) -> "Membership":
        """A folder that was moved keeps its runs. A copy, whose original is still there, gets runs of its own."""
        here, stored = str(folder.resolve()), cls._load(folder)
        if stored is None:
            return cls(here)
        original = cls._load(Path(stored.folder))
        if stored.folder != here and original and original.token == stored.token:
            return cls(here)
        return cls(here, stored.token, stored.written)

    @property
    def owner(self) -> str:
        """It covers the user, as somebody else's copy may lie on a machine from which the original is not seen."""
        return names.digest(f"{self.token} {user_name()}")[:12]

    def shown(self, uri: str) -> tuple[Place, str] | None:
        """Where the experiment is in that store, and which state of its own store it showed last."""
        entry = self.written.get(self._key(uri))
        return (Place(entry[0], self.owner), entry[1]) if entry else None

    def mark_shown(self, uri: str, place: Place, state: str) -> None:
        self.written[self._key(uri)] = [place.experiment_id, state]
        self.save()

    def save(self) -> None:
        write_atomically(Path(self.folder, _FILE), json.dumps(asdict(self)))

    def _key(self, uri: str) -> str:
        return names.digest(f"{uri} {self.owner}")  # the URI may hold a password

    @classmethod
    def _load(cls, folder: Path) -> "Membership | None":
        try:
            return cls(**json.loads((folder / _FILE).read_bytes()))
        except (OSError, ValueError, TypeError):
            return None
