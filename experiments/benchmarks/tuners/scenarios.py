"""What the tuners compete on. A scenario has a space, numbered instances and a cost to minimise."""

import os
import re
import subprocess
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

import schedlab
from schedlab.plugins.declaring import parameter_like
from schedlab.spec.keys.space import Dimension
from schedlab.spec.space import Space
from schedlab_instances.model.parameters import Params

TRAINING, HELD_OUT = range(30), range(30, 60)
_SOLVER_SECONDS, _ACOTSP_SECONDS, _CITIES = 0.008, 0.04, 200
_SCRATCH = tempfile.TemporaryDirectory(prefix="tuners-")


@dataclass(frozen=True)
class Scenario:
    budget: int  # the whole, in runs
    # By name: a range or a choice as in a spec, `default`, and perhaps `only`, a parent with the values that wake it.
    parameters: dict[str, dict[str, Any]]
    cost: Callable[[Params, int, int], float]  # of the active parameters, on an instance, with a seed
    true_gap: Callable[[Params], float] | None = None  # in percent of the optimum, where that is known

    def space(self) -> Space:
        dimensions = {name: _dimension(**keys) for name, keys in self.parameters.items()}
        declared = [parameter_like(name, keys["default"]) for name, keys in self.parameters.items()]
        return Space(dimensions, [], declared, {})


def _dimension(default: Any, only: tuple[str, list[str]] | None = None, **keys: Any) -> Dimension:
    return Dimension(**keys, when=f"{only[0]} in {only[1]}" if only else None)


def _own_solver(problem: str, n: int, solver: str, **fixed: Any) -> Callable[[Params, int, int], float]:
    generate = cache(lambda instance: schedlab.generate(problem, n, seed=instance))

    def cost(params: Params, instance: int, seed: int) -> float:
        named = generate(instance)
        objective = schedlab.solve(named, solver, seed=seed, time_limit=_SOLVER_SECONDS, params={**fixed, **params})
        return -objective.objective if named.instance.maximise else objective.objective

    return cost


@cache
def tsp_file(instance: int) -> Path:
    """Cities spread evenly over a square, in TSPLIB's format."""
    cities = np.random.RandomState(instance).randint(10**6, size=(_CITIES, 2))
    header = f"NAME : r{instance}\nTYPE : TSP\nDIMENSION : {_CITIES}\nEDGE_WEIGHT_TYPE : EUC_2D\nNODE_COORD_SECTION\n"
    path = Path(_SCRATCH.name, f"r{instance}.tsp")
    path.write_text(header + "".join(f"{number} {x} {y}\n" for number, (x, y) in enumerate(cities, 1)) + "EOF\n")
    return path


def _acotsp(params: Params, instance: int, seed: int) -> float:
    switches = [f"--{value}" if name == "algorithm" else f"--{name}={value}" for name, value in params.items()]
    words = [word for switch in switches for word in switch.split("=")]
    fixed = f"--tries 1 --quiet --time {_ACOTSP_SECONDS} --seed {seed} -i {tsp_file(instance)}".split()
    done = subprocess.run([os.environ["ACOTSP"], *fixed, *words], capture_output=True, text=True, cwd=_SCRATCH.name)
    best = re.search(r"Best (\d+)", done.stdout)
    if best is None:
        raise RuntimeError(f"ACOTSP gave no tour for {words}: {done.stdout[-300:]}{done.stderr[-300:]}")
    return float(best[1])


def _synthetic_gap(params: Params) -> float:
    """Zero at method b, b1 = 0.7, b2 = 40, rate = 0.01, size = 12, mix = 0.25 and rule z. Two parameters are idle."""
    rate, size = np.log10(params["rate"]) + 2, np.log(params["size"] / 12)
    shared = 1.2 * rate**2 + 1.5 * (size - 0.4 * rate) ** 2 + 6 * abs(params["mix"] - 0.25)
    shared += {"w": 2.0, "x": 1.0, "y": 0.5, "z": 0.0}[params["rule"]]
    if params["method"] == "a":  # easy to get right, but not the best
        return float(shared + 1.5 + 3 * (params["a1"] - 0.4) ** 2)
    if params["method"] == "b":
        return float(shared + 15 * (params["b1"] - 0.7) ** 2 + 10 * ((params["b2"] - 40) / 100) ** 2)
    return float(shared + 3 + 4 * params["c1"])


def _synthetic(params: Params, instance: int, seed: int) -> float:
    """Instances differ in size and in difficulty. Noise grows with the gap."""
    size, difficulty = np.random.RandomState(instance).lognormal([7, 0], [1, 0.3])
    gap = _synthetic_gap(params)
    own_seed = [seed, instance, *repr(sorted(params.items())).encode()]
    noise = np.random.RandomState(own_seed).normal(0, 0.6 + 0.15 * gap)
    return float(size * (1 + difficulty * (gap + noise) / 100))


_WITH_LOCAL_SEARCH = ("localsearch", ["1", "2", "3"])
SCENARIOS = {
    "synthetic": Scenario(
        600,
        {
            "method": {"choice": ["a", "b", "c"], "default": "a"},
            "a1": {"real": [0, 1], "default": 0.9, "only": ("method", ["a"])},
            "b1": {"real": [0, 1], "default": 0.5, "only": ("method", ["b"])},
            "b2": {"integer": [1, 100], "default": 50, "only": ("method", ["b"])},
            "c1": {"real": [0, 1], "default": 0.5, "only": ("method", ["c"])},
            "rate": {"real": [0.0001, 1], "log": True, "default": 0.1},
            "size": {"integer": [1, 200], "log": True, "default": 50},
            "mix": {"real": [0, 1], "default": 0.5},
            "rule": {"choice": ["w", "x", "y", "z"], "default": "x"},
            "idle": {"real": [0, 1], "default": 0.5},
            "flavour": {"choice": ["p", "q", "r"], "default": "p"},
        },
        _synthetic,
        _synthetic_gap,
    ),
    # The space of irace's ACOTSP example, with the program's own defaults.
    "acotsp": Scenario(
        300,
        {
            "algorithm": {"choice": ["as", "mmas", "eas", "ras", "acs"], "default": "mmas"},
            "localsearch": {"choice": ["0", "1", "2", "3"], "default": "3"},
            "alpha": {"real": [0.01, 5], "default": 1.0},
            "beta": {"real": [0.01, 10], "default": 2.0},
            "rho": {"real": [0.01, 1], "default": 0.2},
            "ants": {"integer": [5, 100], "default": 25},
            "nnls": {"integer": [5, 50], "default": 20, "only": _WITH_LOCAL_SEARCH},
            "dlb": {"choice": ["0", "1"], "default": "1", "only": _WITH_LOCAL_SEARCH},
            "q0": {"real": [0, 1], "default": 0.9, "only": ("algorithm", ["acs"])},
            "rasranks": {"integer": [1, 100], "default": 6, "only": ("algorithm", ["ras"])},
            "elitistants": {"integer": [1, 750], "default": 100, "only": ("algorithm", ["eas"])},
        },
        _acotsp,
    ),
    # Γ is tuned as a single value, since the other tuners have no sets.
    "gtspr": Scenario(
        300,
        {
            "gammas": {"real": [0, 1], "default": 0.04},
            "grasp_iterations": {"integer": [1, 50], "log": True, "default": 20},
            "descent_iterations": {"integer": [1, 3000], "log": True, "default": 210},
            "tabu_tenure": {"integer": [1, 200], "log": True, "default": 60},
            "tabu_iterations": {"integer": [1, 300], "log": True, "default": 120},
        },
        _own_solver("due-windows", 30, "gtspr"),
    ),
    "ils-rvnd-fast": Scenario(
        300,
        {
            "theta": {"real": [0.1, 1], "default": 0.75},
            "max_block": {"integer": [1, 15], "default": 5},
            "iterations": {"integer": [1, 300], "log": True, "default": 160},
            "bridge": {"integer": [1, 20], "log": True, "default": 4},
            "swap": {"choice": [True, False], "default": True},
        },
        _own_solver("tardiness", 40, "ils-rvnd-fast", restarts=10**6),
    ),
    # Not run until the design of the model-based tuner was fixed.
    "unseen": Scenario(
        300,
        {
            "iterations": {"integer": [1, 400], "log": True, "default": 200},
            "max_block": {"integer": [1, 12], "default": 3},
            "max_twist": {"integer": [2, 30], "log": True, "default": 10},
            "bridge": {"integer": [1, 25], "log": True, "default": 16},
        },
        _own_solver("acceptance", 50, "ils-oas", restarts=10**6),
    ),
}
