"""Frames of what there is: solvers, and an experiment's runs."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import polars as pl

from schedlab.plugins.functions.python_solver import PythonSolver, installed_solvers
from schedlab.store.experiment import Experiment
from schedlab_instances.problems import find_problem
from schedlab_solvers.registry import find_solver, solver_names
from schedlab_solvers.solver import Solver

_COLUMNS = ("problem", "solver", "summary", "parameter", "default", "values", "help")


def solvers(problem: str | None = None) -> pl.DataFrame:
    """List the built-in and installed solvers.

    Args:
        problem: Only those for this problem.

    Returns:
        One row for each parameter of each solver; a solver without any has one row of nulls.

    Example:
        >>> "edd" in schedlab.solvers("orders")["solver"]
        True
    """
    rows: list[tuple[str | None, ...]] = []
    for solver in _all_solvers(problem):
        described: list[tuple[str | None, ...]] = [
            (p.name, json.dumps(p.default), p.domain, p.help) for p in solver.parameters
        ]
        rows += [(solver.problem, solver.name, solver.summary, *parameter) for parameter in described or [(None,) * 4]]
    return pl.DataFrame(rows, schema=dict.fromkeys(_COLUMNS, pl.String), orient="row")


def load_runs(experiment: str | Path) -> pl.DataFrame:
    """Read an experiment's runs. It is safe while a sweep is writing to it.

    Args:
        experiment: Its folder, `DIR/NAME`.

    Returns:
        Every stored row.

    Example:
        >>> spec = {"name": "rules", "instances": [{"generate": "orders", "n": 8}], "solver": ["edd", "omdd"]}
        >>> schedlab.load_runs(schedlab.run(spec, mlflow=False).folder).height
        2
    """
    return Experiment.existing(experiment).runs()


def _all_solvers(problem: str | None) -> Iterator[Solver[Any]]:
    for name in [find_problem(problem).kind.problem] if problem else solver_names():
        yield from (find_solver(name, solver) for solver in solver_names()[name])
    yield from (
        PythonSolver.installed("any problem", name, target).load() for name, target in installed_solvers().items()
    )
