"""The bound of `exact` holds after every step of a proof, and this check notices faults that are planted in it.

A search that finds the optimum early hides a part that it loses. So these runs have no annealing or dives, and
pretend to hold a schedule just below the optimum, which also makes pruning as hard as it can be.
"""

import math
from functools import cache
from itertools import chain, islice

import pytest

import awkward_orders
from schedlab_solvers.acceptance.common.packing import pack
from schedlab_solvers.acceptance.common.run import new_best
from schedlab_solvers.acceptance.exact import branching, grid, labels, multipliers, proof, subproblem, tree
from schedlab_solvers.acceptance.exact.branch import Context
from schedlab_solvers.shared.clock import start_clock
from schedlab_solvers.time_network import cycles
from schedlab_solvers.time_network.arc_fixing import restrict
from schedlab_solvers.time_network.network import windows_of

MODES = ["whole", "tree", "tree lazy", "coarse", "coarse tree", "lazy cramped"]
MOST_STEPS = 600


@cache
def example(kind, seed):
    instance = awkward_orders.awkward(kind, seed, 6 + seed % 3)
    packed = pack(instance, start_clock(None))
    return packed, math.ldexp(awkward_orders.optimum(instance), packed.doublings)


def is_sound(kind, seed, mode):
    packed, optimum = example(kind, seed)
    orders, tolerance, n = packed.orders, packed.tolerance, len(packed.shift)
    best = new_best(n, start_clock(None))
    best.costs[0] = -max(0.0, optimum - 3 * tolerance)
    if "coarse" in mode:
        chosen = grid.grid_with_step(orders, max(2, grid.latest_end(orders) // (4 * n)), divides_all=False)
    else:
        chosen = grid.choose_grid(orders, 2**30, best.clock)
    search = proof.Proof(
        Context(orders, best, tolerance, chosen.is_exact, 1000 if "cramped" in mode else 2**24), chosen
    )
    with pytest.MonkeyPatch.context() as patch:
        for module in (proof, tree):
            patch.setattr(module, "dive", lambda *_: iter(()))
        patch.setattr(tree, "fit_all", lambda *_: 0)
        if "tree" in mode:
            patch.setattr(proof.Proof, "_passes", lambda *_, **__: iter(()))
            patch.setattr(tree, "_BRANCH_WIDTH", 1)
            patch.setattr(tree, "_FORESIGHT", 0)
        if "lazy" in mode:
            for module in (proof, tree):
                patch.setattr(module, "lower_the_bound", lambda *given: islice(multipliers.lower_the_bound(*given), 3))
        for _ in chain([0], islice(search.steps(), MOST_STEPS), [0]):
            if not -best.cost - tolerance <= optimum <= max(search.bound, tolerance - best.cost) + 0.01 * tolerance:
                return False
            if search.bound <= tolerance - best.cost:
                break
    return True


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("kind", awkward_orders.KINDS)
def test_the_bound_holds_at_every_step(kind, mode):
    assert [seed for seed in range(3) if not is_sound(kind, seed, mode)] == []


def _skip_one_time(parts, branch, windows, cut):
    early, late = parts(branch, windows, cut)
    late.windows.first[cut.order] += cut.time >= 0
    return [early, late]


def _require_in_both(parts, branch, windows, cut):
    early, late = parts(branch, windows, cut)
    early.required[cut.order] = True
    return [early, late]


def _fix_too_much(fix_arcs, network, paths, prices, needed, clock):
    return fix_arcs(network, paths, prices, needed + 0.5, clock)


def _forbid_one_visit(_, network, stretch, clock):
    windows = windows_of(network, network.nodes["job"].max() + 1)
    windows.last[stretch.job] = stretch.first
    return restrict(network, windows, clock)


FAULTS = {
    "one visit is taken for a cycle": (cycles, "forbid_repeat", _forbid_one_visit),
    "split loses its first part": (tree, "split", lambda split, given: (split(given) or [])[1:]),
    "split loses its last part": (tree, "split", lambda split, given: (split(given) or [])[:-1]),
    "a rejection costs too much": (subproblem.Subproblem, "bound_without", lambda bound, *given: bound(*given) - 1),
    "split skips one time": (branching, "parts", _skip_one_time),
    "split never rejects": (branching, "parts", _require_in_both),
    "arc fixing is too eager": (subproblem, "fix_arcs", _fix_too_much),
    "a pass forgets what it dropped": (
        subproblem,
        "run_pass",
        lambda run, *given: labels.Pass(-math.inf, run(*given)[1]),
    ),
    "revenues are taken for whole": (subproblem, "_common_unit", lambda *_: 1.0),
    "a coarse grid ignores its drift": (
        grid,
        "grid_with_step",
        lambda make, *given: (made := make(*given, divides_all=False))._replace(last=made.last - made.drift, drift=0),
    ),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_planted_fault_is_caught(fault, monkeypatch):
    owner, name, change = FAULTS[fault]
    original = getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *given, **_: change(original, *given))
    modes = ["coarse"] if owner is grid else ["tree lazy", "tree"]
    trials = ((kind, seed, mode) for seed in range(3) for mode in modes for kind in awkward_orders.KINDS)
    assert not all(is_sound(*trial) for trial in trials)
