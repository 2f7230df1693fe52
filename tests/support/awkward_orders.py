"""Acceptance instances at the edges of what is allowed, and their optima by a dynamic program over subsets."""

import numpy as np

from schedlab_instances.problems.acceptance.instance import AcceptanceInstance

KINDS = (
    *("plain", "tight", "wide", "shortcuts", "clusters", "zeros", "instant", "ties", "overdue"),
    *("long", "mixed times", "multiples", "timestamps", "two eras", "no deadline"),
    *("tiny money", "large money", "mixed money", "out of reach"),
)


def awkward(kind, seed, n):
    random = np.random.default_rng([seed, KINDS.index(kind)])
    processing, setup, initial = _durations(kind, random, n)
    load = int(random.uniform(0.5, 1.3) * (processing.sum() + n * np.median(setup) / 2)) + 1
    release = random.integers(0, int(random.choice([0.1, 0.5, 0.9]) * load) + 1, n)
    slack = random.integers(0, 30, n) if kind == "tight" else random.integers(load // 4, load + 1, n)
    if kind == "wide":
        release, slack = 0 * release, np.full(n, load * 7 // 10)
    due = release + np.maximum(slack, processing)
    deadline = due + processing // 2 + random.choice([0, 1], p=[0.7, 0.3]) * random.integers(0, load, n)
    revenue = _revenues(kind, random, n)
    weight = revenue / np.maximum(1, deadline - due) * random.choice([1, 1, 0.3, 3, 0])
    if kind in ("ties", "plain", "large money"):
        weight = np.round(weight)

    if kind == "overdue":
        due = due - random.choice([0, load, 10**11], n)
        weight = revenue / (deadline - due + 1)
    elif kind == "instant":
        release = due = deadline = np.full(n, random.integers(0, 5))
    elif kind in ("timestamps", "two eras"):
        later = 1_700_000_000 * (random.integers(0, 2, n) if kind == "two eras" else 1)
        release, due, deadline = release + later, due + later, deadline + later
    elif kind == "no deadline":
        deadline = np.where(random.random(n) < 0.5, 10**11, deadline)
    elif kind == "out of reach":
        revenue[0], weight[0], due[0] = 1e12, 1e12, -1
    arrays = {"processing": processing, "setup": setup, "initial_setup": initial, "release": release}
    arrays |= {"due": due, "deadline": deadline, "revenue": revenue, "weight": np.minimum(weight, 1e12)}
    if kind == "multiples":
        arrays = with_times_scaled(arrays, int(random.integers(2, 1000)))
        arrays["deadline"] += 1
    return AcceptanceInstance.of(**arrays)


def with_times_scaled(arrays, factor):
    times = ("processing", "setup", "initial_setup", "release", "due", "deadline")
    return arrays | {name: arrays[name] * factor for name in times} | {"weight": arrays["weight"] / factor}


def _durations(kind, random, n):
    processing, setup, initial = random.integers(1, 21, n), random.integers(1, 11, (n, n)), random.integers(1, 11, n)
    if kind == "shortcuts":
        return processing // 7 + 1, np.where(random.random((n, n)) < 0.3, 0, 4 * setup), initial
    if kind == "clusters":
        cluster = random.integers(0, 3, n)
        return processing // 5 + 1, setup // 8 + 9 * (cluster[:, None] != cluster), initial
    if kind == "instant":
        return 0 * processing, (setup > 3).astype(int), 0 * initial
    change = {
        "zeros": lambda times: times * random.integers(0, 2, times.shape),
        "ties": lambda times: times // 8 + 1,
        "long": lambda times: times * 10 ** (2 + n % 8) + random.integers(0, 100, times.shape),
        "mixed times": lambda times: (10 ** random.uniform(-0.3, 9, times.shape)).astype(np.int64),
    }.get(kind, lambda times: times)
    return change(processing), change(setup), change(initial)


def _revenues(kind, random, n):
    revenue = random.integers(1, 3 if kind == "ties" else 21, n).astype(float)
    if kind == "shortcuts":
        return revenue * (random.random(n) < 0.7)
    if kind == "tiny money":
        return revenue * 10.0 ** -random.choice([3, 7, 10, 13, 300])
    if kind == "large money":
        return revenue * 10 ** random.integers(3, 11) + random.integers(0, 1000, n)
    return 10 ** random.uniform(-6, 9, n) if kind == "mixed money" else revenue


def optimum(instance):
    """For each subset and last order, only the (end, revenue) pairs that no other beats in both are kept."""
    release, deadline, processing = (instance.arrays()[name].tolist() for name in ("release", "deadline", "processing"))
    layer, best = {(0, None): [(0, 0.0)]}, 0.0
    while layer:
        following = {}
        for (used, last), pairs in layer.items():
            for job in (job for job in range(instance.n) if not used >> job & 1):
                takes = instance.setup_time(0, last, job) + processing[job]
                for time, revenue in pairs:
                    end = max(time, release[job]) + takes
                    if end <= deadline[job]:
                        state = following.setdefault((used | 1 << job, job), [])
                        state.append((end, revenue + instance.job_value(job, end)))
        layer = {state: _undominated(pairs) for state, pairs in following.items()}
        best = max([best, *(pairs[-1][1] for pairs in layer.values())])
    return best


def _undominated(pairs):
    kept = []
    for end, revenue in sorted(pairs):
        if not kept or revenue > kept[-1][1]:
            kept.append((end, revenue))
    return kept
