"""Does every built-in solver keep its time limit, up to the largest instances? The promise is 0.1 s + 2 %.

Prints each solver's worst case, and exits with 1 if one breaks the promise. Run it on an otherwise idle machine.
"""

import argparse
import sys
from collections.abc import Iterator
from typing import Any

import schedlab
from schedlab_instances.model.limits import MAX_JOBS, MAX_SETUPS
from schedlab_instances.problems import PROBLEMS
from schedlab_solvers.registry import solver_names

LIMITS = (0.01, 0.3, 2.0)


def shapes(problem: str, n: int) -> Iterator[dict[str, Any]]:
    """The generator's settings: few and many machines, with and without setups, where the problem has the choice."""
    options = {option.name: option for option in PROBLEMS[problem].generator_options}
    machines: list[dict[str, Any]] = [{}]
    if "machines" in options:
        most = int(min(options["machines"].high or 1, MAX_SETUPS // n**2))
        machines = [{"machines": count} for count in sorted({2, most})]
    yield from machines
    if "max_setup" in options:
        yield machines[-1] | {"max_setup": 0}
    elif "setups" in options and "none" in options["setups"].choices:
        yield machines[-1] | {"setups": "none"}


def measure(problem: str, sizes: list[int]) -> bool:
    """Returns whether all the problem's solvers kept the promise."""
    worst: dict[str, tuple[float, str]] = {}
    refused: dict[str, int] = {}
    for n in sizes:
        for settings in shapes(problem, n):
            named = schedlab.generate(problem, n, **settings)
            for solver in solver_names()[problem]:
                for limit in LIMITS:
                    try:
                        seconds = schedlab.solve(named, solver, time_limit=limit).seconds
                    except schedlab.InputError:
                        refused.setdefault(solver, n)
                        break
                    share = (seconds - limit) / (0.1 + 0.02 * limit)
                    case = (share, f"{seconds:.3f} s of {limit:g} s on {named.name}")
                    worst[solver] = max(worst.get(solver, case), case)
    for solver in solver_names()[problem]:
        share, where = worst.get(solver, (0.0, "never ran"))
        note = f"; refuses some instances from n = {refused[solver]}" if solver in refused else ""
        verdict = "kept" if share <= 1 else "BROKEN"
        print(f"{problem} {solver}: {verdict}, {max(share, 0):.0%} of the allowance ({where}){note}", flush=True)
    return all(share <= 1 for share, _ in worst.values())


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problems", nargs="*", default=list(PROBLEMS))
    parser.add_argument("--sizes", nargs="+", type=int, default=[30, 100, 1000, MAX_JOBS])
    arguments = parser.parse_args()
    kept = [measure(problem, arguments.sizes) for problem in arguments.problems]
    sys.exit(0 if all(kept) else 1)
