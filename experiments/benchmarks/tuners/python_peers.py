"""SMAC3 and Optuna's TPE, for `contestants.py`. They live in an environment of their own, so this runs as a program.

It takes the task as JSON in its argument, asks for runs on standard output, and reads their costs on standard input.
"""

import json
import sys
import tempfile
import warnings
from pathlib import Path
from statistics import fmean
from typing import Any

RUNS_PER_TRIAL = 5  # of TPE, which knows no instances: as many as a race needs before its first test


def ask(params: dict[str, Any], instance: int, seed: int) -> float:
    print("RUN", json.dumps([params, instance, seed], default=lambda value: value.item()), flush=True)
    return float(input())


def tpe(parameters: dict[str, Any], budget: int, seed: int, instances: int) -> dict[str, Any]:
    import optuna

    def objective(trial: Any) -> float:
        for name, keys in parameters.items():
            if "only" in keys and trial.params.get(keys["only"][0]) not in keys["only"][1]:
                continue
            if "choice" in keys:
                trial.suggest_categorical(name, keys["choice"])
            elif "integer" in keys:
                trial.suggest_int(name, *keys["integer"], log=keys.get("log", False))
            else:
                trial.suggest_float(name, *keys["real"], log=keys.get("log", False))
        pairs = range(RUNS_PER_TRIAL * seed, RUNS_PER_TRIAL * (seed + 1))
        return fmean(ask(trial.params, pair % instances, pair) for pair in pairs)

    optuna.logging.set_verbosity(optuna.logging.ERROR)
    study = optuna.create_study(sampler=optuna.samplers.TPESampler(seed=seed))
    study.enqueue_trial({name: keys["default"] for name, keys in parameters.items()})
    study.optimize(objective, budget // RUNS_PER_TRIAL)
    return dict(study.best_params)


def smac(parameters: dict[str, Any], budget: int, seed: int, instances: int) -> dict[str, Any]:
    """The facade for algorithm configuration, with each instance's number as its feature, as SMAC3 advises.

    Its forest has the facade's settings, but is SMAC3's own in C++, which takes a fraction of the default one's time.
    """
    import ConfigSpace as cs
    from smac import AlgorithmConfigurationFacade, Scenario
    from smac.model.random_forest.pyrfr.random_forest_pyrfr import PyrfrRandomForest

    space = cs.ConfigurationSpace(seed=seed)
    for name, keys in parameters.items():
        if "choice" in keys:
            space.add(cs.Categorical(name, keys["choice"], default=keys["default"]))
        else:
            kind, ends = (cs.Integer, keys["integer"]) if "integer" in keys else (cs.Float, keys["real"])
            space.add(kind(name, tuple(ends), default=keys["default"], log=keys.get("log", False)))
        if "only" in keys:
            space.add(cs.InCondition(space[name], space[keys["only"][0]], keys["only"][1]))

    def target(config: Any, instance: str, seed: int) -> float:
        return ask(dict(config), int(instance), seed)

    features = {str(instance): [float(instance)] for instance in range(instances)}
    with tempfile.TemporaryDirectory() as folder:
        scenario = Scenario(
            space,
            n_trials=budget,
            seed=seed,
            instances=list(features),
            instance_features=features,
            output_directory=Path(folder),
        )
        forest = PyrfrRandomForest(space, max_depth=20, instance_features=features, pca_components=4, seed=seed)
        return dict(AlgorithmConfigurationFacade(scenario, target, model=forest, logging_level=40).optimize())


if __name__ == "__main__":
    warnings.simplefilter("ignore", RuntimeWarning)  # SMAC3 averages over no runs at first
    winner = {"tpe": tpe, "smac": smac}[sys.argv[1]](**json.loads(sys.argv[2]))
    print("BEST", json.dumps([winner], default=lambda value: value.item()), flush=True)
