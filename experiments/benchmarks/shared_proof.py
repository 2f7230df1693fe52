"""How much faster do two workers prove an optimum than one? `python shared_proof.py INSTANCE...`"""

import sys
from statistics import geometric_mean

import schedlab

if __name__ == "__main__":
    ratios = []
    for name in sys.argv[1:]:
        one, two = (schedlab.solve(name, "exact", workers=workers) for workers in (1, 2))
        assert one.status == two.status == "optimal"
        assert abs(one.objective - two.objective) < 1e-3
        ratios.append(one.seconds / two.seconds)
        print(f"{one.instance}: {one.seconds:.1f} s and {two.seconds:.1f} s, {ratios[-1]:.2f} times faster", flush=True)
    print(f"geometric mean: {geometric_mean(ratios):.2f}")
