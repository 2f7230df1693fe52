"""schedlab's racing against irace, Optuna's TPE and random search, at an equal budget.

Needs Rscript with irace, and optuna. Every tuner starts from the defaults and calls the same solver in this process.
`python tuners.py RESULTS.jsonl` resumes from that file.
"""

import json
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import optuna
import polars as pl

import schedlab
from schedlab.analysis.statistics import mean_interval
from schedlab.spec.keys.space import Dimension, Sample
from schedlab.spec.keys.tune import Tune
from schedlab.spec.space import Space
from schedlab.tuning.racing.iterated import IteratedRace
from schedlab.tuning.trials import Budget, Trials
from schedlab_instances.model.parameters import Params
from schedlab_solvers.registry import find_solver

BUDGET, REPETITIONS, TIME_LIMIT, INSTANCES = 300, 10, 0.008, 30
RUNS_PER_TRIAL = 5  # of TPE and random search, as many as a race needs before its first test


class Scenario:
    def __init__(self, problem: str, n: int, solver: str, fixed: Params, **dimensions: Dimension) -> None:
        self.solver = solver
        self.space = Space(dimensions, [], find_solver(problem, solver).parameters, fixed)
        self.instances = [schedlab.generate(problem, n, seed=seed) for seed in range(2 * INSTANCES)]

    def cost(self, params: Params, instance: int, seed: int) -> float:
        named = self.instances[instance]
        return schedlab.solve(named, self.solver, seed=seed, time_limit=TIME_LIMIT, params=params).objective

    def training_cost(self, params: Params, pair: int, repetition: int) -> float:
        return self.cost(params, (pair + 7 * repetition) % INSTANCES, 1000 * repetition + pair)

    def trial(self, params: Params, repetition: int) -> float:
        return float(np.log([self.training_cost(params, pair, repetition) for pair in range(RUNS_PER_TRIAL)]).mean())

    def default(self, name: str) -> Any:
        """Γ is tuned as a single value here, since the other tuners have no sets."""
        value = self.space.defaults[name]
        return value[0] if isinstance(value, list) else value

    def with_values(self, values: Params) -> Params:
        return {**self.space.defaults, **values}


def ours(scenario: Scenario, repetition: int) -> Params:
    settings = Tune(budget=BUDGET, seed=repetition)
    trials = Trials(
        Budget.of(settings),
        lambda wanted: [(scenario.training_cost(params, pair, repetition), TIME_LIMIT) for params, pair in wanted],
    )
    return list(IteratedRace(scenario.space, settings, trials).leaders())[-1].params


def random_search(scenario: Scenario, repetition: int) -> Params:
    sample = scenario.space.sample(Sample(count=BUDGET // RUNS_PER_TRIAL - 1, method="random", seed=repetition))
    return min([scenario.space.defaults, *sample], key=lambda params: scenario.trial(params, repetition))


def tpe(scenario: Scenario, repetition: int) -> Params:
    def objective(trial: Any) -> float:
        for axis in scenario.space.axes:
            suggest = trial.suggest_int if axis.kind == "integer" else trial.suggest_float
            if axis.levels:
                trial.suggest_categorical(axis.parameter, axis.values)
            else:
                suggest(axis.parameter, *axis.values, log=axis.log)
        return scenario.trial(scenario.with_values(trial.params), repetition)

    optuna.logging.set_verbosity(optuna.logging.ERROR)
    study = optuna.create_study(sampler=optuna.samplers.TPESampler(seed=repetition))
    study.enqueue_trial({name: scenario.default(name) for name in scenario.space.names})
    study.optimize(objective, BUDGET // RUNS_PER_TRIAL)
    return scenario.with_values(study.best_params)


def irace(scenario: Scenario, repetition: int) -> Params:
    axes = scenario.space.axes
    types = ["c" if axis.levels else axis.kind[0] + ",log" * axis.log for axis in axes]
    domains = [", ".join(json.dumps(value).removesuffix(".0") for value in axis.values) for axis in axes]
    table = "\n".join(
        f'{axis.parameter} "" {kind} ({domain})' for axis, kind, domain in zip(axes, types, domains, strict=True)
    )
    defaults = " ".join(json.dumps(scenario.default(axis.parameter)) for axis in axes)
    script = str(Path(__file__).with_name("tuners-irace.R"))
    command = ["Rscript", script, table, defaults, str(BUDGET), str(repetition + 1), str(INSTANCES)]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as tuner:
        for word, *rest in (line.split() for line in tuner.stdout or () if line.startswith(("RUN ", "BEST "))):
            params = scenario.with_values(
                {axis.parameter: json.loads(text) for axis, text in zip(axes, rest, strict=False)}
            )
            if word == "BEST":
                return params
            print(scenario.cost(params, *map(int, rest[-2:])), file=tuner.stdin, flush=True)
    raise RuntimeError("irace ended without an answer")


TUNERS: dict[str, Callable[[Scenario, int], Params]] = {
    "schedlab": ours,
    "irace": irace,
    "tpe": tpe,
    "random": random_search,
    "defaults": lambda scenario, _: scenario.space.defaults,
}
SCENARIOS = [
    Scenario(
        "tardiness",
        40,
        "ils-rvnd-fast",
        {"restarts": 10**6, "iterations": 160, "bridge": 13},
        theta=Dimension(real=[0.1, 1]),
        max_block=Dimension(integer=[1, 15]),
        iterations=Dimension(integer=[1, 300], log=True),
        bridge=Dimension(integer=[1, 20], log=True),
        swap=Dimension(choice=[True, False]),
    ),
    Scenario(
        "due-windows",
        30,
        "gtspr",
        {"gammas": 0.04, "descent_iterations": 210, "tabu_tenure": 60, "tabu_iterations": 120},
        gammas=Dimension(real=[0, 1]),
        grasp_iterations=Dimension(integer=[1, 50], log=True),
        descent_iterations=Dimension(integer=[1, 3000], log=True),
        tabu_tenure=Dimension(integer=[1, 200], log=True),
        tabu_iterations=Dimension(integer=[1, 300], log=True),
    ),
]


def summarise(results: Path) -> None:
    runs = pl.read_ndjson(results).explode("instance", "cost")
    runs = runs.with_columns(gap=100 * (pl.col("cost") / pl.col("cost").min().over("solver", "instance") - 1))
    means = runs.group_by("solver", "tuner", "repetition").agg(pl.mean("gap")).sort("solver", "repetition")
    for (solver,), own in means.group_by("solver", maintain_order=True):
        for tuner in TUNERS:
            gaps = own.filter(tuner=tuner)["gap"].to_numpy()
            lead = mean_interval(gaps - own.filter(tuner="schedlab")["gap"].to_numpy())
            print(f"{solver} {tuner}: gap {gaps.mean():.2f} %, behind schedlab by {lead.low:.2f} to {lead.high:.2f}")


def main(results: Path) -> None:
    done = set(pl.read_ndjson(results).select("solver", "tuner", "repetition").rows()) if results.exists() else set()
    held_out = list(range(INSTANCES, 2 * INSTANCES))
    for repetition in range(REPETITIONS):
        for scenario in SCENARIOS:
            for name in (name for name in TUNERS if (scenario.solver, name, repetition) not in done):
                winner = TUNERS[name](scenario, repetition)
                costs = [scenario.cost(winner, instance, 10**6 + repetition) for instance in held_out]
                row = {
                    "solver": scenario.solver,
                    "tuner": name,
                    "repetition": repetition,
                    "instance": held_out,
                    "cost": costs,
                }
                with results.open("a") as file:
                    print(json.dumps(row), file=file)
    summarise(results)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
