"""A shared proof against brute force, with workers that answer in any order, die, and are interrupted."""

import pickle
import random
from dataclasses import replace
from itertools import islice

import pytest

import examples
from schedlab_solvers.acceptance.exact import proof as acceptance_proof
from schedlab_solvers.acceptance.exact import tree as acceptance_tree
from schedlab_solvers.shared_proof import ledger as ledger_module
from schedlab_solvers.shared_proof.ledger import Ledger
from schedlab_solvers.tardiness.exact import proof as tardiness_proof
from schedlab_solvers.tardiness.exact import tree as tardiness_tree

WORKERS = 3


def two_steps_of(steps):
    return lambda *given: islice(steps(*given), 2)


@pytest.fixture
def weakened(monkeypatch):
    """No search, poor multipliers and narrow passes, so that the tree has to find the optimum and prove it."""
    monkeypatch.setattr(ledger_module, "SLICE_SECONDS", 0.0)
    for proof, tree in ((tardiness_proof, tardiness_tree), (acceptance_proof, acceptance_tree)):
        monkeypatch.setattr(proof.Proof, "_passes", lambda *_, **__: iter(()))
        monkeypatch.setattr(tree, "_BRANCH_WIDTH", 1)
        monkeypatch.setattr(proof, "lower_the_bound", two_steps_of(proof.lower_the_bound))
    monkeypatch.setattr(acceptance_proof, "dive", lambda *_: iter(()))
    monkeypatch.setattr(acceptance_tree, "_FORESIGHT", 0)
    for problem in ("tardiness", "acceptance"):
        prover = examples.request(examples.BY_PROBLEM[problem](0, 3), "exact")[0].prover
        monkeypatch.setattr(prover, "search", lambda *_: None)
        monkeypatch.setattr(prover, "first_width", 1)


def prove_amid_faults(instance, optimum, seed, passes):
    solver, request = examples.request(instance, "exact")
    chance, sign = random.Random(seed), 1 if instance.maximise else -1
    ledger, out, copies = Ledger(solver.prover(request), 2**30), [], {}
    while not ledger.is_closed:
        if chance.random() < 0.05 or not (passes or out):  # Ctrl-C, and a new start
            progress = pickle.loads(pickle.dumps(ledger.progress()))
            ledger = Ledger(solver.prover(request), 2**30, progress if passes else progress._replace(width=0))
            out, copies = [], {}
        out += [(task, ledger.root) for task in ledger.tasks(WORKERS)]
        task, root = out[at := chance.randrange(len(out))]
        root = root and copies.setdefault(at, pickle.loads(pickle.dumps(root)))
        report = solver.solve(replace(request, learned=task, common=root)).learned
        if chance.random() < 0.2:  # the worker dies before it answers
            copies.pop(at, None)
            continue
        del out[at]
        ledger.accept(task, report)
        outcome = ledger.outcome()
        assert sign * outcome.objective <= sign * optimum + 1e-6
        assert outcome.bound is None or sign * optimum <= sign * outcome.bound + 1e-3
    return ledger.outcome()


@pytest.mark.usefixtures("weakened")
@pytest.mark.parametrize("passes", [False, True])
@pytest.mark.parametrize("problem", ["tardiness", "acceptance"])
def test_no_fault_loses_a_subproblem(problem, passes):
    branches = 0
    for seed in range(12):
        instance = examples.BY_PROBLEM[problem](seed, 9 if problem == "acceptance" else 7)
        optimum = examples.most_revenue(instance) if instance.maximise else examples.least_cost(instance)
        outcome = prove_amid_faults(instance, optimum, seed, passes)
        assert outcome.optimal
        assert outcome.objective == pytest.approx(optimum, abs=1e-3)
        branches += outcome.counters["branches"]
    assert branches > 5


@pytest.mark.usefixtures("weakened")
def test_a_dropped_subproblem_would_be_noticed(monkeypatch):
    add = Ledger._add
    monkeypatch.setattr(Ledger, "_add", lambda ledger, branches: add(ledger, branches[:1]))
    with pytest.raises(AssertionError):
        test_no_fault_loses_a_subproblem("tardiness", passes=False)
