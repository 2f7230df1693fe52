"""What each vector screen gains: ILS-RVND with one kind of move, today against the last commit that had scalar scans.

Both versions take the same path, which the script checks.
"""

import json
import os
import subprocess
import sys
from statistics import geometric_mean

from release import release_environment

SCALAR = "6689142"
KINDS = {"places": {"swap": False}, "swaps and single places": {"max_block": 1}}
_RUNS = """
import json, sys, schedlab
n, params = json.loads(sys.argv[1])
runs = [schedlab.solve(schedlab.generate("tardiness", n, seed=seed), "ils-rvnd", params=params) for seed in (1, 2, 3)]
print(json.dumps([(run.objective, run.seconds) for run in runs]))
"""

if __name__ == "__main__":
    for kind, params in KINDS.items():
        for n in (35, 85, 250):
            command = [sys.executable, "-c", _RUNS, json.dumps([n, {**params, "restarts": 1, "iterations": 3000 // n}])]
            scalar, vector = (
                json.loads(subprocess.run(command, env=environment, stdout=subprocess.PIPE, check=True).stdout)
                for environment in (release_environment(SCALAR), os.environ)
            )
            assert [objective for objective, _ in scalar] == [objective for objective, _ in vector]
            gains = [old / new for (_, old), (_, new) in zip(scalar, vector, strict=True)]
            print(f"{kind}, n={n}: {geometric_mean(gains):.1f} times faster ({min(gains):.1f} to {max(gains):.1f})")
