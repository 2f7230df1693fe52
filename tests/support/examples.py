"""Small, awkward random instances, and the answers that brute force gives for them."""

from contextlib import suppress
from itertools import combinations_with_replacement, pairwise, permutations, product

import numpy as np

from schedlab_instances.model.checker import check, schedule_of
from schedlab_instances.model.errors import InfeasibleScheduleError
from schedlab_instances.model.parameters import configure, resolve
from schedlab_instances.problems.acceptance.instance import AcceptanceInstance
from schedlab_instances.problems.due_windows.instance import DueWindowsInstance
from schedlab_instances.problems.orders.instance import OrdersInstance
from schedlab_instances.problems.parallel.instance import ParallelInstance
from schedlab_instances.problems.tardiness.instance import TardinessInstance
from schedlab_solvers.registry import find_solver
from schedlab_solvers.solver import Request


def request(instance, name, seed=1, time_limit=None, **settings):
    solver = find_solver(instance.problem, name)
    params = resolve(solver.parameters, configure(solver.parameters, settings), instance.n)
    return solver, Request(instance, params, seed, time_limit)


def solve(instance, name, seed=1, time_limit=None, **settings):
    """The outcome, once the checker agrees with it."""
    solver, asked = request(instance, name, seed, time_limit, **settings)
    outcome = solver.solve(asked)
    assert np.isclose(check(instance, outcome.schedule), outcome.objective, rtol=1e-12, atol=1e-9)
    return outcome


def cost_of(instance, sequence):
    return check(instance, schedule_of(instance, sequence))


def _setups(random, *shape):
    """None, small ones, or ones far from the triangle inequality."""
    return random.randint(0, 6, shape) * random.choice([0, 1, 8]) * random.randint(0, 2, shape)


def tardiness(seed, n, scale=1):
    random = np.random.RandomState(seed)
    return TardinessInstance.of(
        processing=random.randint(0, 20, n) * scale,
        due=random.randint(-5, 10 * n, n) * scale,
        weight=random.randint(0, 5, n),
        setup=_setups(random, n, n) * scale,
        initial_setup=random.randint(0, 4, n) * scale,
    )


def acceptance(seed, n, scale=1, shortest=1):
    """Some orders are worth nothing, lose all revenue before their deadline, or cannot fit."""
    random = np.random.RandomState(seed)

    def times(low, high, *shape):
        return random.randint(low * scale, high * scale, shape or n)

    release = times(0, random.choice([2, 4 * n]))
    due = release + times(-1, random.choice([3, 3 * n, 7 * n]))
    return AcceptanceInstance.of(
        release=release,
        processing=times(shortest, 8),
        due=due,
        deadline=due + times(0, 8),
        revenue=random.randint(0, 12, n) * random.choice([1, 0.37]),
        weight=random.choice([0, 0.33333, 1, 2.5], n) / scale,
        setup=_setups(random, n, n) * scale,
        initial_setup=times(0, 4),
    )


def due_windows(seed, n, scale=1):
    random = np.random.RandomState(seed)
    opens = random.randint(-5, random.choice([5, 12, 30]) * n, n)
    return DueWindowsInstance.of(
        processing=random.randint(0, 20, n) * scale,
        window_start=opens * scale,
        window_end=(opens + random.randint(0, 3, n) * 7) * scale,
        earliness_weight=random.randint(0, 9, n),
        tardiness_weight=random.randint(0, 9, n),
        setup=_setups(random, n, n) * scale,
    )


def orders(seed, n, scale=1, machines=2):
    random = np.random.RandomState(seed)
    return OrdersInstance.of(
        processing=random.randint(0, 12, (machines, n)) * scale,
        due=random.randint(0, 6 * n, n) * scale,
        setup=_setups(random, machines, n, n) * scale,
    )


def parallel(seed, n, scale=1, machines=None, deadlines=False):
    """Each feature is there or not by the toss of a coin. Some jobs take no time."""
    random = np.random.RandomState(seed)
    m = machines or random.randint(1, 4)
    span = 8 * n // m + 2

    def with_blanks(array, share):
        return np.where(random.random_sample(array.shape) < share, None, array * scale)

    processing = with_blanks(random.randint(0, 12, (m, n)), random.choice([0, 0.3]))
    processing[random.randint(0, m, n), range(n)] = random.randint(0, 12, n) * scale
    by_job = {"setup": _setups(random, m, n, n) * scale}
    by_family = {
        "family": random.randint(0, 3, n),
        "family_setup": _setups(random, random.choice([1, m]), 3, 3) * scale,
    }
    by_family["job_setup"] = _setups(random, n) * scale
    edges = [np.sort(random.randint(0, 2 * span, 2 * random.randint(4))) * scale for _ in range(m)]
    features = {
        "initial_setup": _setups(random, m, n) * scale,
        "final_setup": _setups(random, m, n) * scale,
        "release": random.randint(0, span, n) * scale,
        "weight": random.randint(0, 5, n),
        "breaks": [pairs.reshape(-1, 2).tolist() for pairs in edges],
    }
    objective = random.randint(0, 4, 4) * random.randint(0, 2, 4) * random.randint(2)
    objective[random.randint(4)] += 1
    return ParallelInstance.of(
        processing=processing,
        due=with_blanks(random.randint(-3, span, n), random.choice([0, 0.3])),
        deadline=with_blanks(random.randint(span // 2, 3 * span, n), 0.5 if deadlines else 1),
        objective=objective,
        **random.choice([{}, by_job, by_job, by_family]),
        **{name: values for name, values in features.items() if random.randint(2)},
    )


BY_PROBLEM = {
    "tardiness": tardiness,
    "acceptance": acceptance,
    "due-windows": due_windows,
    "orders": orders,
    "parallel": parallel,
}


def least_cost(instance, common=False):
    if instance.one_machine_per_job:
        return least_cost_of_sharing(instance)
    lanes = list(permutations(range(instance.n)))
    candidates = lanes if common or instance.machines == 1 else product(lanes, repeat=instance.machines)
    return min(cost_of(instance, candidate) for candidate in candidates)


def least_cost_of_sharing(instance):
    """Over every way to cut every sequence into one part a machine. None if each of them breaks a rule."""
    costs = []
    for order in permutations(range(instance.n)):
        for cuts in combinations_with_replacement(range(instance.n + 1), instance.machines - 1):
            with suppress(InfeasibleScheduleError):
                costs.append(cost_of(instance, [order[a:b] for a, b in pairwise([0, *cuts, instance.n])]))
    return min(costs, default=None)


def most_revenue(instance):
    """Over every sequence of every subset, merging only those that end in the very same state."""
    states, best = {(0, None, 0): 0.0}, 0.0
    while states:
        following = {}
        for (used, last, time), revenue in states.items():
            for job in range(instance.n):
                end = max(time, instance.release[job]) + instance.setup_time(0, last, job) + instance.processing[job]
                if not used >> job & 1 and end <= instance.deadline[job]:
                    state = (used | 1 << job, job, int(end))
                    following[state] = max(following.get(state, 0), revenue + instance.job_value(job, end))
        states, best = following, max([best, *following.values()])
    return best


def moves(n):
    """Every (first, first_stop, second, stop) of adjacent blocks or of a swap, with positions from 1."""
    for first in range(1, n + 1):
        for second in range(first + 1, n + 1):
            yield from ((first, second, second, stop) for stop in range(second + 1, n + 2))
            if second > first + 1:
                yield first, first + 1, second, second + 1


def moved(sequence, cuts):
    a, b, c, d = (cut - 1 for cut in cuts)
    return [*sequence[:a], *sequence[c:d], *sequence[b:c], *sequence[a:b], *sequence[d:]]
