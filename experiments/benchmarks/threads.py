"""Do two threads for t seconds match one thread for 1.8 t? Prints their objective over its; below 1 they do."""

from statistics import geometric_mean

import schedlab

SECONDS, SPEED_UP, SEEDS = 2.0, 1.8, (2, 4, 6, 8)

if __name__ == "__main__":
    for problem in ("tardiness", "due-windows", "orders"):
        for n in (85, 250, 1000):
            ratios = []
            for seed in SEEDS:
                named = schedlab.generate(problem, n, seed=seed)
                two = schedlab.solve(named, seed=seed, time_limit=SECONDS, workers=2)
                one = schedlab.solve(named, seed=seed, time_limit=SPEED_UP * SECONDS)
                ratios.append((two.objective + 1) / (one.objective + 1))
            print(f"{problem} n={n}: {geometric_mean(ratios):.4f} ({min(ratios):.4f} to {max(ratios):.4f})", flush=True)
