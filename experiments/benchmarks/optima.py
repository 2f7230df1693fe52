"""How many of Cicirello's 120 optima `auto` reaches for tardiness: `python optima.py [SEEDS]`, by default 10.

The script watches each search from outside, and ends it once it holds the optimum, as it could do no better. That
takes a sixth of the time of whole runs. At this size and limit, `auto` tries no proof, and so is just this search.
"""

import sys
from statistics import fmean

import numpy as np

from schedlab_instances.catalogue.locations import locate
from schedlab_instances.catalogue.targets import default_target
from schedlab_instances.model.named_instance import NamedInstance
from schedlab_instances.model.parameters import default_params
from schedlab_instances.reading import read_instances
from schedlab_solvers.compilation import warm_up
from schedlab_solvers.shared.clock import start_clock
from schedlab_solvers.shared.incumbent import new_incumbent
from schedlab_solvers.solver import Request
from schedlab_solvers.tardiness.auto.heuristic import generations
from schedlab_solvers.tardiness.auto.solver import AUTO
from schedlab_solvers.tardiness.schedules import weighted_tardiness

LIMITS = (0.5, 5.0)


def costs_at_limits(named: NamedInstance, optimum: float, seed: int) -> list[float]:
    instance = named.instance
    warm_up(AUTO, instance)
    params = default_params(AUTO.parameters, instance.n)
    best = new_incumbent(instance.n, start_clock(LIMITS[-1]))
    for _ in generations(Request(instance, params, seed, LIMITS[-1]), best):
        if best.cost <= optimum:
            break
    assert weighted_tardiness(instance, best.sequence) == best.cost >= optimum
    return [min(cost for seconds, cost in best.trace.points() if seconds <= limit) for limit in LIMITS]


def main(seeds: int) -> None:
    instances = [named for path in locate("cicirello:*") for named in read_instances(path)]
    optima = np.array([default_target(named).value for named in instances])
    costs = np.array(
        [[costs_at_limits(*pair, seed) for pair in zip(instances, optima, strict=True)] for seed in range(1, seeds + 1)]
    )
    for limit, by_seed in zip(LIMITS, costs.transpose(2, 0, 1), strict=True):
        counts, gaps = (by_seed == optima).sum(axis=1), 100 * (by_seed[:, optima > 0] / optima[optima > 0] - 1)
        missed = [
            named.name for named, is_met in zip(instances, (by_seed == optima).any(axis=0), strict=True) if not is_met
        ]
        print(
            f"{limit:g} s: {fmean(counts):.1f} optima a run ({counts.min()} to {counts.max()}), mean gap "
            f"{gaps.mean():.3f} %; {len(optima) - len(missed)} in the best run; never: {', '.join(missed)}"
        )


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 10)
