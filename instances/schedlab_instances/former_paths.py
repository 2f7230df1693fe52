"""Import paths of earlier releases. Users' solvers receive instances, and may have imported their classes."""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

_PACKAGE = "schedlab_instances"
_MOVED = {
    **{name: f"model.{name}" for name in ("checker", "errors", "instance", "parameters", "schedule")},
    **{name: f"problems.{name}" for name in ("acceptance", "due_windows", "orders", "tardiness")},
    "named": "model.named_instance",
}


def keep_former_paths() -> None:
    # First in line, or a moved package's modules would be loaded a second time under their former names.
    sys.meta_path.insert(0, _Forwarder())


def _present_name(former: str) -> str | None:
    package, _, rest = former.partition(".")
    head, dot, tail = rest.partition(".")
    return f"{package}.{_MOVED[head]}{dot}{tail}" if package == _PACKAGE and head in _MOVED else None


class _Forwarder:
    """Finds and loads a former name as the very module that has the present one."""

    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        present = _present_name(name)
        return ModuleSpec(name, self, origin=present) if present else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        assert module.__spec__ and module.__spec__.origin
        sys.modules[module.__name__] = import_module(module.__spec__.origin)
