"""What the tuners cost and reach on 50 parameters, with budgets of up to 10,000 runs: `python scale.py`."""

import time

import numpy as np
from contestants import ours
from scenarios import Scenario

from schedlab.analysis.statistics import mean_interval
from schedlab_instances.model.parameters import Params

GROUPS, BUDGETS, REPETITIONS = 10, (1000, 10_000), 3
_RANDOM = np.random.RandomState(0)
_WEIGHTS = 8 * 0.88 ** _RANDOM.permutation(5 * GROUPS).reshape(GROUPS, 5)  # a few parameters matter most
_BEST = _RANDOM.uniform(0.1, 0.9, (GROUPS, 3))


def parameters() -> dict[str, dict[str, object]]:
    """Each group has two choices, two reals that interact, and a real that one choice wakes."""
    real = {"real": [0, 1], "default": 0.5}
    listed: dict[str, dict[str, object]] = {}
    for group in range(GROUPS):
        listed[f"way{group}"] = {"choice": ["a", "b"], "default": "a"}
        listed[f"rule{group}"] = {"choice": ["a", "b", "c", "d"], "default": "a"}
        listed |= {f"x{group}": real, f"y{group}": real, f"z{group}": real | {"only": (f"way{group}", ["b"])}}
    return listed


def true_gap(params: Params) -> float:
    total = 0.0
    for group, (weights, best) in enumerate(zip(_WEIGHTS, _BEST, strict=True)):
        x, y = params[f"x{group}"] - best[0], params[f"y{group}"] - best[1]
        z_part = 2 * (params[f"z{group}"] - best[2]) ** 2 if f"z{group}" in params else 0.1
        rule_part = ("abcd".index(params[f"rule{group}"]) + group) % 4 / 8
        total += weights @ [0.2 * (params[f"way{group}"] == "a"), rule_part, 2 * x**2, 2 * (y - x / 2) ** 2, z_part]
    return float(total)


def cost(params: Params, instance: int, seed: int) -> float:
    return (1 + instance) * (100 + true_gap(params) + _RANDOM.normal())


def main() -> None:
    print("| runs | method | gap, % | tuner's ms a run |\n| --- | --- | --- | --- |")
    for budget in BUDGETS:
        for method in ("model", "racing"):
            scenario, start = Scenario(budget, parameters(), cost, true_gap), time.process_time()
            gaps = [true_gap(ours(method, 1.0, scenario, cost, repetition)) for repetition in range(REPETITIONS)]
            gap, each = mean_interval(np.array(gaps)), 1000 * (time.process_time() - start) / REPETITIONS / budget
            print(f"| {budget:,} | {method} | {gap.mean:.2f} ± {gap.high - gap.mean:.2f} | {each:.1f} |", flush=True)


if __name__ == "__main__":
    main()
