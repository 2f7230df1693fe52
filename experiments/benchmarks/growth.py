"""`auto` on large instances: does it keep its limit, beat a dispatching rule, and how does its memory grow?"""

import resource
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from typing import Any

import numpy as np
import psutil

import schedlab
from schedlab_instances.model.checker import check, schedule_of

CASES: list[tuple[str, dict[str, Any]]] = [
    ("tardiness", {}),
    ("acceptance", {}),
    ("acceptance", {"resolution": 250}),  # seconds over a month
    ("due-windows", {}),
    ("orders", {}),
]


def measure(problem: str, settings: dict[str, Any], n: int) -> str:
    schedlab.solve(schedlab.generate(problem, 5), time_limit=0.01)
    before = psutil.Process().memory_info().rss
    named = schedlab.generate(problem, n, **settings)
    solution, instance = schedlab.solve(named, time_limit=1), named.instance
    growth = 1024 * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before
    if problem == "orders":
        rule = schedlab.solve(named, "omdd-s").objective
    else:
        rule = check(instance, schedule_of(instance, np.argsort([instance.due_window(job)[1] for job in range(n)])))
    return (
        f"{problem} {settings or ''} n={n}: {solution.seconds:.3f} s, objective {solution.objective / rule:.2f} × the "
        f"rule's, peak memory {growth / instance.setup.nbytes:.1f} × the setup matrix"
    )


if __name__ == "__main__":
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as fresh_process:
        for case in CASES:
            for size in (1000, 2000):
                print(fresh_process.submit(measure, *case, size).result(), flush=True)
