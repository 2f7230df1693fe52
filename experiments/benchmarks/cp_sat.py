"""Weighted tardiness with setups on CP-SAT, as a plug-in solver. It needs `pip install ortools`."""

from itertools import pairwise

import numpy as np


def solve(instance, seed, time_limit, threads=1):
    """A circuit through the jobs fixes their order, and each arc on it delays its successor."""
    from ortools.sat.python import cp_model

    n, horizon = instance.n, instance.horizon
    model = cp_model.CpModel()
    end = [model.new_int_var(int(instance.processing[job]), horizon, "") for job in range(n)]
    tardiness = [model.new_int_var(0, 2 * horizon, "") for _ in range(n)]
    for job in range(n):
        model.add(tardiness[job] >= end[job] - int(instance.due[job]))
    model.minimize(cp_model.LinearExpr.weighted_sum(tardiness, instance.weight.tolist()))

    # Node n is the machine's first and last state.
    follows = {(one, other): model.new_bool_var("") for one in range(n + 1) for other in range(n + 1) if one != other}
    model.add_circuit([(one, other, chosen) for (one, other), chosen in follows.items()])
    for (one, other), chosen in follows.items():
        if other < n:
            model.add(end[other] >= (end[one] if one < n else 0) + _takes(instance, one, other)).only_enforce_if(chosen)

    # The circuit implies this, but it lets CP-SAT reason on time and use its neighbourhoods for schedules.
    shortest = [min(_takes(instance, one, job) for one in range(n + 1) if one != job) for job in range(n)]
    model.add_no_overlap(
        model.new_fixed_size_interval_var(end[job] - shortest[job], shortest[job], "") for job in range(n)
    )

    first, time = _dispatch(instance), 0
    arcs = set(pairwise([n, *first, n]))
    for arc, chosen in follows.items():
        model.add_hint(chosen, arc in arcs)
    for one, other in pairwise([n, *first]):
        time += _takes(instance, one, other)
        model.add_hint(end[other], time)
        model.add_hint(tardiness[other], max(0, time - int(instance.due[other])))

    solver = cp_model.CpSolver()
    solver.parameters.random_seed, solver.parameters.num_workers = seed, threads
    solver.parameters.interleave_search = threads == 1  # else one thread would run none of the neighbourhood searches
    solver.parameters.max_time_in_seconds = time_limit or 60
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return first
    successor = {one: other for (one, other), chosen in follows.items() if solver.value(chosen)}
    sequence = [successor[n]]
    while len(sequence) < n:
        sequence.append(successor[sequence[-1]])
    return sequence


def _takes(instance, previous, job):
    return instance.setup_time(0, None if previous == instance.n else previous, job) + instance.duration(0, job)


def _dispatch(instance):
    """A first sequence for CP-SAT to improve: the weighted modified due date rule, with setups."""
    sequence, left, previous, time = [], list(range(instance.n)), instance.n, 0
    while left:
        takes = np.array([_takes(instance, previous, job) for job in left])
        chosen = int(np.argmin(np.maximum(takes, instance.due[left] - time) / (instance.weight[left] + 1e-9)))
        previous, time = left.pop(chosen), time + takes[chosen]
        sequence.append(previous)
    return sequence
