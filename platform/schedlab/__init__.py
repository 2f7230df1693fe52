"""Computational experiments on scheduling with sequence-dependent setups.

The names in `__all__` are the public API. Submodules and the schedlab_* packages may change between releases.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from schedlab.analysis.comparison import Comparison, compare
    from schedlab.listing import load_runs, solvers
    from schedlab.plugins.declaring import parameters
    from schedlab.reporting.building import report
    from schedlab.single.checking import check
    from schedlab.single.loading import generate, read
    from schedlab.single.solution import Solution
    from schedlab.single.solving import solve
    from schedlab.sweep.running import Sweep, run
    from schedlab.tracking.ui import ui
    from schedlab.tuning.running import Tuning, tune
    from schedlab_instances.model.errors import InfeasibleScheduleError, InputError
    from schedlab_instances.model.parameters import Parameter
    from schedlab_instances.model.schedule import Schedule
    from schedlab_solvers.solver import SolverError

__all__ = [
    "Comparison",
    "InfeasibleScheduleError",
    "InputError",
    "Parameter",
    "Schedule",
    "Solution",
    "SolverError",
    "Sweep",
    "Tuning",
    "check",
    "compare",
    "generate",
    "load_runs",
    "parameters",
    "read",
    "report",
    "run",
    "solve",
    "solvers",
    "tune",
    "ui",
]

# Imported on first use, so that `schedlab --help` waits for none of numba, polars and Ray.
_HOMES = {
    "schedlab.analysis.comparison": ("Comparison", "compare"),
    "schedlab.listing": ("load_runs", "solvers"),
    "schedlab.plugins.declaring": ("parameters",),
    "schedlab.reporting.building": ("report",),
    "schedlab.single.checking": ("check",),
    "schedlab.single.loading": ("generate", "read"),
    "schedlab.single.solution": ("Solution",),
    "schedlab.single.solving": ("solve",),
    "schedlab.sweep.running": ("Sweep", "run"),
    "schedlab.tracking.ui": ("ui",),
    "schedlab.tuning.running": ("Tuning", "tune"),
    "schedlab_instances.model.errors": ("InfeasibleScheduleError", "InputError"),
    "schedlab_instances.model.parameters": ("Parameter",),
    "schedlab_instances.model.schedule": ("Schedule",),
    "schedlab_solvers.solver": ("SolverError",),
}


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version("schedlab")
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(home), name)
    raise AttributeError(f"module 'schedlab' has no attribute '{name}'")


def __dir__() -> list[str]:
    return __all__
