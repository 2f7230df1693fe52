"""The exact method for tardiness against a dynamic program over subsets, at every step of its proofs."""

import math
from functools import cache
from itertools import chain, islice

import numpy as np
import pytest

import examples
from schedlab_instances.catalogue.reference_tables import read_references
from schedlab_instances.generation import generate
from schedlab_instances.model.checker import check
from schedlab_instances.problems.tardiness.instance import TardinessInstance
from schedlab_instances.reading import read_instance, read_instances
from schedlab_solvers.shared.clock import start_clock
from schedlab_solvers.shared.incumbent import new_incumbent, offer
from schedlab_solvers.solver import Request
from schedlab_solvers.tardiness.exact import grid, label_pass, multipliers, proof, subproblem, time_prices, tree
from schedlab_solvers.tardiness.exact.rehearsals import proof_rehearsals
from schedlab_solvers.tardiness.exact.simple_bound import simple_bound
from schedlab_solvers.tardiness.exact.solver import EXACT

KINDS = ["awkward", "generated", "no setups", "ties", "own setups", "long", "long without setups", "multiples"]
MODES = ["whole", "lazy", "tree", "tree lazy", "coarse", "coarse tree lazy"]
MOST_STEPS = 1200


@cache
def example(kind, seed):
    random, n = np.random.default_rng(seed), 5 + seed % 4
    arrays = generate("tardiness", n, seed, {"tau": [0.3, 0.6][seed % 2]}).instance.arrays()
    times = ("processing", "setup", "initial_setup", "due")
    if kind == "awkward":
        arrays = examples.tardiness(seed, n).arrays()
    elif kind == "ties":
        arrays = {"processing": random.integers(1, 4, n), "due": random.integers(0, 2 * n, n)}
        arrays["weight"] = random.integers(0, 3, n)
    elif kind in ("no setups", "long without setups"):
        arrays = {"processing": random.integers(1, 30, n), "due": random.integers(0, 10 * n, n)}
        arrays["weight"] = random.integers(1, 9, n)
    elif kind == "own setups":
        arrays["setup"] = np.tile(arrays["initial_setup"], (n, 1))
    elif kind == "multiples":
        arrays |= {name: arrays[name] * 10**8 for name in times}
    if kind.startswith("long"):
        arrays |= {
            name: arrays[name] * 10**8 + random.integers(0, 99, arrays[name].shape) for name in times & arrays.keys()
        }
    instance = TardinessInstance.of(**arrays)
    return instance, least_cost(instance)


def least_cost(instance):
    """For each subset, last job and end, the least cost."""
    states, processing = {(0, None, 0): 0}, instance.processing.tolist()
    for _ in range(instance.n):
        following = {}
        for (done, last, time), cost in states.items():
            for job in (job for job in range(instance.n) if not done >> job & 1):
                end = time + instance.setup_time(0, last, job) + processing[job]
                following.setdefault((done | 1 << job, job), []).append((end, cost + instance.job_value(job, end)))
        states = {}
        for state, pairs in following.items():
            least = math.inf
            for end, cost in sorted(pairs):
                if cost < least:
                    states[*state, end] = least = cost
    return min(states.values())


def solve(instance, time_limit=None, memory=2.0):
    outcome = EXACT.solve(Request(instance, {"memory": memory}, 1, time_limit))
    assert check(instance, outcome.schedule) == outcome.objective == outcome.trace[-1][1]
    return outcome


def two_steps(*given):
    yield from islice(multipliers.lower_the_bound(*given), 2)
    return math.inf


def proves_soundly(kind, seed, mode, near):
    """`near` pretends to hold a schedule just above the optimum, so that pruning is as hard as it can be."""
    instance, optimum = example(kind, seed)
    best = new_incumbent(instance.n, start_clock(None))
    offer(best, np.arange(instance.n), float(examples.cost_of(instance, range(instance.n))))
    with pytest.MonkeyPatch.context() as patch:
        if "coarse" in mode:
            patch.setattr(grid, "_FINEST_STEPS_PER_JOB", 3 + seed % 5)
        if "tree" in mode:
            patch.setattr(proof.Proof, "_passes", lambda *_: iter(()))
            patch.setattr(tree, "_BRANCH_WIDTH", 1)
        if "lazy" in mode:
            patch.setattr(proof, "_FIRST_WIDTH", 1)
            for module in (proof, subproblem, time_prices):
                patch.setattr(module, "lower_the_bound", two_steps)
        search = proof.Proof(instance, best)
        if near:
            best.costs[0] = min(best.cost, optimum + grid.cost_unit(search._grid))
        for _ in chain([0], islice(search.steps(), MOST_STEPS), [0]):
            if not search.bound <= optimum <= best.cost:
                return False
            if search.bound == best.cost:
                return examples.cost_of(instance, best.sequence) == optimum
    return "tree" in mode  # a tree on a coarse grid may reach a branch that it can neither close nor split


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("kind", KINDS)
def test_the_bound_holds_at_every_step(kind, mode):
    assert [seed for seed in range(8) if not proves_soundly(kind, seed, mode, near=seed % 3 > 0)] == []


def _skip_one_time(parts, branch, windows, cut):
    early, late = parts(branch, windows, cut)
    late.windows.first[cut.job] += 1
    return [early, late]


def _forget_the_dropped(run, *given):
    return label_pass.Pass(-math.inf, (yield from run(*given)).labels)


def _fix_too_much(fix_arcs, network, paths, prices, needed, clock):
    return fix_arcs(network, paths, prices, needed + 1, clock)


FAULTS = {
    "split loses its early part": (tree, "parts", lambda parts, *given: parts(*given)[1:]),
    "split loses its late part": (tree, "parts", lambda parts, *given: parts(*given)[:1]),
    "split skips one time": (tree, "parts", _skip_one_time),
    "arc fixing is too eager": (subproblem, "fix_arcs", _fix_too_much),
    "a pass forgets what it dropped": (label_pass.LabelPass, "run", _forget_the_dropped),
    "costs are taken for even": (proof, "cost_unit", lambda unit, *given: 2 * unit(*given)),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_planted_fault_is_caught(fault, monkeypatch):
    owner, name, change = FAULTS[fault]
    original = getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *given: change(original, *given))
    assert not all(proves_soundly(kind, seed, "tree lazy", near=True) for seed in range(100) for kind in KINDS[:4])


@pytest.mark.parametrize("kind", KINDS)
def test_exact_proves_the_optimum_and_the_simple_bound_is_below_it(kind):
    for seed in range(8):
        instance, optimum = example(kind, seed)
        outcome = solve(instance, time_limit=[None, 600][seed % 2])
        assert (outcome.objective, outcome.bound, outcome.optimal) == (optimum, optimum, True)
        assert simple_bound(instance) <= optimum


def test_the_naive_twin_agrees_with_enumeration():
    assert all(example(kind, 0)[1] == examples.least_cost(example(kind, 0)[0]) for kind in KINDS)


@pytest.mark.parametrize("seed", range(10))
def test_priced_jobs_take_the_cheapest_of_all_places(seed):
    instance, optimum = example("no setups", seed)
    ticks, periods = int(instance.processing.sum()), 7
    prices = np.random.default_rng(seed).uniform(-50, 300, periods)
    # In sevenths of a tick, periods and jobs all begin at whole numbers.
    paid = np.append(0, (prices.repeat(ticks) / ticks).cumsum())
    prizes = [
        min(
            weight * max(0, end / periods - due) + paid[end] - paid[end - periods * length]
            for end in range(periods * length, len(paid))
        )
        for length, due, weight in zip(instance.processing, instance.due, instance.weight, strict=True)
    ]
    relaxation = time_prices._Periods(grid.choose_grid(instance, 1e9).jobs[:-1])
    evaluation = relaxation.evaluate(np.append(prices, 0))
    assert relaxation.prizes == pytest.approx(prizes)
    assert evaluation.visits.sum() == pytest.approx(periods)
    assert -evaluation.dual <= optimum


def test_exact_has_no_limit_of_64_jobs():
    """Where every job is late, Smith's rule is optimal; the setups hide that from the simple bound."""
    random, n = np.random.default_rng(1), 70
    processing, weight, setups = random.integers(1, [[6], [999], [3]], (3, n))
    setup = np.tile(setups, (n, 1))
    smith = np.argsort((processing + setups) / weight)
    setup[smith[-1], smith[0]] = 0
    instance = TardinessInstance.of(
        processing=processing, weight=weight, due=0 * weight, setup=setup, initial_setup=setups
    )
    outcome = solve(instance)
    assert outcome.optimal
    assert simple_bound(instance) < outcome.objective <= examples.cost_of(instance, smith)


@pytest.mark.parametrize(("time_limit", "memory"), [(1e-9, 2), (None, 0.001)])
def test_at_a_limit_of_time_or_memory_the_bound_is_valid(time_limit, memory):
    instance = generate("tardiness", 16, 1, {"tau": 0.6}).instance
    limited, optimum = solve(instance, time_limit, memory), solve(instance)
    assert optimum.optimal
    assert limited.bound <= optimum.objective <= limited.objective


@pytest.mark.public_data
def test_proved_values_agree_with_the_published_optima(public_data):
    optima = read_references(public_data / "orlib/wtopt40.txt")
    optima |= read_references(public_data / "reference/cicirello-optima.csv")
    chosen = list(read_instances(public_data / "orlib/wt40.txt"))[::6]
    for named in [*chosen, read_instance(next(public_data.glob("cicirello/**/wt_sds_103.*")))]:
        outcome = solve(named.instance)
        assert (outcome.objective, outcome.optimal) == (optima[named.name].value, True)


def test_the_rehearsals_reach_the_last_stage_of_a_proof():
    assert all(solve(instance).counters["widest_pass"] for instance in proof_rehearsals())


@pytest.mark.parametrize("time_limit", [None, 3600])
def test_auto_stops_at_a_cheap_proof(time_limit):
    instance, optimum = example("generated", 3)
    outcome = examples.solve(instance, "auto", time_limit=time_limit)
    assert (outcome.objective, outcome.optimal) == (optimum, True)
    assert examples.solve(instance, "auto", proof=0).bound is None
