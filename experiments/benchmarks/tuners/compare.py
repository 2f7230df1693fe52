"""The model-based tuner with half the budget, against racing, irace, SMAC3 and Optuna's TPE with the whole.

`python compare.py RESULTS.jsonl` resumes from that file, and prints each tuner's mean gap on held-out instances.
It needs Rscript with irace 4, PEERS_PYTHON set to a Python with smac, pyrfr and optuna, and ACOTSP set to that program.
"""

import argparse
import json
import time
from pathlib import Path
from typing import Any

import polars as pl
from contestants import CONTESTANTS
from scenarios import HELD_OUT, SCENARIOS

from schedlab.analysis.statistics import mean_interval
from schedlab_instances.model.parameters import Params

OURS = "model-half"
_TEST_SEEDS = 2


def contest(name: str, tuner: str, repetition: int) -> dict[str, Any]:
    scenario, run_seconds = SCENARIOS[name], []

    def timed_cost(params: Params, instance: int, seed: int) -> float:
        start = time.perf_counter()
        cost = scenario.cost(params, instance, seed)
        run_seconds.append(time.perf_counter() - start)
        return cost

    scenario.cost(CONTESTANTS["defaults"](scenario, timed_cost, repetition), 0, 0)  # compiles the solver
    start = time.perf_counter()
    winner = CONTESTANTS[tuner](scenario, timed_cost, repetition)
    own_seconds = time.perf_counter() - start - sum(run_seconds)
    seeds = [10**6 + _TEST_SEEDS * repetition + number for number in range(_TEST_SEEDS)]
    tests = [(instance, seed) for instance in HELD_OUT for seed in seeds]
    return {
        "scenario": name,
        "tuner": tuner,
        "repetition": repetition,
        "runs": len(run_seconds),
        "own_seconds": own_seconds,
        "winner": json.dumps(winner),
        "true_gap": scenario.true_gap(winner) if scenario.true_gap else None,
        "instance": [instance for instance, _ in tests],
        "cost": [scenario.cost(winner, instance, seed) for instance, seed in tests],
    }


def summarise(results: Path) -> None:
    """The gap is to the known optimum, or else to the best value that any winner found on the instance."""
    runs = pl.read_ndjson(results, infer_schema_length=None).explode("instance", "cost")
    best = pl.col("cost").min().over("scenario", "instance")
    runs = runs.with_columns(gap=pl.coalesce("true_gap", 100 * (pl.col("cost") - best) / best.abs()))
    means = runs.group_by("scenario", "tuner", "repetition").agg(pl.mean("gap", "runs", "own_seconds"))
    print(f"| scenario | tuner | repetitions | runs | tuner's seconds | gap, % | behind {OURS}, 95 % interval |")
    print("| --- " * 7 + "|")
    for (scenario, tuner), own in means.sort("scenario", "tuner").group_by("scenario", "tuner", maintain_order=True):
        gap = mean_interval(own["gap"].to_numpy())
        paired = own.join(means.filter(scenario=scenario, tuner=OURS), on="repetition", suffix="_ours")
        behind = ""
        if tuner != OURS and paired.height:
            lead = mean_interval((paired["gap"] - paired["gap_ours"]).to_numpy())
            behind = f"{lead.low:.3f} to {lead.high:.3f}"
        effort = f"{own.height} | {own['runs'].mean():.0f} | {own['own_seconds'].mean():.1f}"
        print(f"| {scenario} | {tuner} | {effort} | {gap.mean:.3f} ± {gap.high - gap.mean:.3f} | {behind} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("results", type=Path)
    parser.add_argument("--scenarios", nargs="+", choices=SCENARIOS, default=list(SCENARIOS))
    parser.add_argument("--tuners", nargs="+", choices=CONTESTANTS, default=list(CONTESTANTS))
    parser.add_argument("--repetitions", type=int, default=10)
    options = parser.parse_args()
    rows = map(json.loads, options.results.read_text().splitlines()) if options.results.exists() else ()
    done = {(row["scenario"], row["tuner"], row["repetition"]) for row in rows}
    for repetition in range(options.repetitions):
        for scenario in options.scenarios:
            for tuner in options.tuners:
                if (scenario, tuner, repetition) not in done:
                    row = contest(scenario, tuner, repetition)
                    with options.results.open("a") as file:
                        print(json.dumps(row), file=file)
    summarise(options.results)


if __name__ == "__main__":
    main()
