"""The tuners. Each starts from the defaults, spends a budget on the training instances and returns its winner."""

import json
import os
import subprocess
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from scenarios import TRAINING, Scenario

from schedlab.spec.keys.tune import Tune
from schedlab.tuning.methods import leaders
from schedlab.tuning.trials import Budget, Trials
from schedlab_instances.model.parameters import Params

Cost = Callable[[Params, int, int], float]
_HERE = Path(__file__).parent


def ours(method: Any, share: float, scenario: Scenario, cost: Cost, repetition: int) -> Params:
    space, order = scenario.space(), np.random.RandomState(repetition).permutation(TRAINING).tolist()

    def evaluate(wanted: list[tuple[Params, int]]) -> list[tuple[float, float]]:
        first_seed = 10_000 * repetition
        return [(cost(space.active(params), order[pair % len(order)], first_seed + pair), 1) for params, pair in wanted]

    settings = Tune(method=method, budget=round(share * scenario.budget), seed=repetition)
    *_, winner = leaders(space, settings, Trials(Budget.of(settings), evaluate))
    return space.active(winner.params)


def python_peer(name: str, scenario: Scenario, cost: Cost, repetition: int) -> Params:
    """These two average over instances. So that all weigh alike, costs are logarithms relative to the first one."""
    firsts: dict[int, float] = {}

    def log_cost(params: Params, instance: int, seed: int) -> float:
        value = cost(params, instance, seed)
        return float(100 * np.sign(value) * np.log(value / firsts.setdefault(instance, value)))

    task = {
        "parameters": scenario.parameters,
        "budget": scenario.budget,
        "seed": repetition,
        "instances": len(TRAINING),
    }
    command = [os.environ["PEERS_PYTHON"], str(_HERE / "python_peers.py"), name, json.dumps(task)]
    return _serve(command, json.loads, log_cost)


def irace(scenario: Scenario, cost: Cost, repetition: int) -> Params:
    def parse(line: str) -> list[Any]:
        words = line.split()
        given = {name: word for name, word in zip(scenario.parameters, words, strict=False) if word != "NA"}
        params = {name: _irace_value(word, scenario.parameters[name]) for name, word in given.items()}
        return [params, *map(int, words[len(scenario.parameters) :])]

    space = scenario.space()
    table = "\n".join(_irace_line(name, keys) for name, keys in scenario.parameters.items())
    defaults = " ".join(str(space.active(space.defaults).get(name, "NA")) for name in scenario.parameters)
    numbers = map(str, (scenario.budget, repetition + 1, len(TRAINING)))
    return _serve(["Rscript", str(_HERE / "irace.R"), table, defaults, *numbers], parse, cost)


def _irace_line(name: str, keys: dict[str, Any]) -> str:
    kind = next(kind for kind in ("choice", "integer", "real") if kind in keys)
    line = f'{name} "" {kind[0]}{",log" if keys.get("log") else ""} ({", ".join(map(str, keys[kind]))})'
    return f"{line} | {keys['only'][0]} %in% c({json.dumps(keys['only'][1])[1:-1]})" if "only" in keys else line


def _irace_value(word: str, keys: dict[str, Any]) -> Any:
    if "choice" in keys:
        return next(value for value in keys["choice"] if str(value) == word)
    return int(word) if "integer" in keys else float(word)


def _serve(command: list[str], parse: Callable[[str], list[Any]], cost: Cost) -> Params:
    """Do the runs that a tuner in another process asks for, so that all tuners call the solver in the same way."""
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as tuner:
        for line in tuner.stdout or ():
            word, _, rest = line.partition(" ")
            if word == "RUN":
                print(cost(*parse(rest)), file=tuner.stdin, flush=True)
            elif word == "BEST":
                return dict(parse(rest)[0])
    raise RuntimeError(f"{command[0]} ended without an answer")


def defaults(scenario: Scenario, cost: Cost, repetition: int) -> Params:
    return scenario.space().active(scenario.space().defaults)


CONTESTANTS: dict[str, Callable[[Scenario, Cost, int], Params]] = {
    "model-half": partial(ours, "model", 0.5),
    "racing": partial(ours, "racing", 1.0),
    "irace": irace,
    "smac": partial(python_peer, "smac"),
    "tpe": partial(python_peer, "tpe"),
    "defaults": defaults,
}
