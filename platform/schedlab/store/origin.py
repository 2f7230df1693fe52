"""What an experiment began with: its solvers' defaults, and schedlab's own rules.

Both decide which runs a spec stands for. An experiment keeps them, so that an upgrade does not start it again.
"""

import json
from dataclasses import dataclass, field
from importlib.resources import files
from typing import Any, NamedTuple

from schedlab.files import write_atomically
from schedlab.store.experiment import Experiment
from schedlab.store.schema import FORMAT_VERSION, require_known_version
from schedlab_instances.model.errors import InputError

_FILE = "origin.json"


class Rule(NamedTuple):
    earlier: str  # of the experiments that began before there was a choice
    today: str


RULES = {
    "rounding": Rule(earlier="four digits", today="to the range"),  # of the reals drawn from a space
    "tuner": Rule(earlier="racing", today="model"),  # where `[tune]` names no method
}


@dataclass
class Origin:
    defaults: dict[str, dict[str, Any]] = field(default_factory=dict)  # by "problem/solver"
    rules: dict[str, str] = field(default_factory=lambda: {name: rule.today for name, rule in RULES.items()})

    def rule(self, name: str) -> str:
        return self.rules.get(name, RULES[name].earlier)

    def save(self, experiment: Experiment) -> None:
        path = experiment.folder / _FILE
        document = {"format_version": FORMAT_VERSION, "defaults": self.defaults, "rules": self.rules}
        text = json.dumps(document, indent=1) + "\n"
        if not path.is_file() or path.read_bytes() != text.encode():
            write_atomically(path, text)

    @classmethod
    def load(cls, experiment: Experiment) -> "Origin":
        """An experiment without a run has not begun, whatever its folder holds."""
        path = experiment.folder / _FILE
        if not experiment.parts.hold_rows():
            return cls()
        if not path.is_file():
            return _of_first_release(experiment)
        try:
            document = json.loads(path.read_bytes())
            require_known_version(document["format_version"], path)
            return cls({key: dict(values) for key, values in document["defaults"].items()}, dict(document["rules"]))
        except InputError:
            raise
        except (ValueError, KeyError, TypeError, AttributeError):
            raise InputError(f"{path}: is damaged; remove it, and the stored runs stand in for it") from None


def _of_first_release(experiment: Experiment) -> Origin:
    """That release recorded no origin. One of its defaults counts only if a stored run has that value."""
    released = json.loads(files(__package__).joinpath("first-defaults.json").read_text(encoding="utf-8"))
    defaults: dict[str, dict[str, Any]] = {}
    for problem, solver, text in experiment.runs(["problem", "solver", "params"]).unique().sort("*").iter_rows():
        key = f"{problem}/{solver}"
        own = defaults.setdefault(key, {})
        for name, value in json.loads(text).items():
            # None says that the parameter existed, but that its default is not known.
            is_released = name in released.get(key, {}) and released[key][name] == value
            own[name] = value if is_released else own.get(name)
    return Origin(defaults, rules={})
