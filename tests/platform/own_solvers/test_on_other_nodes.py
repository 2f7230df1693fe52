"""A node that cannot see the driver's folder gets all that a user's solver needs."""

import os
import subprocess
import sys

import pytest

from cluster import Cluster
from harness import rows, write
from own_solvers import script

DRIVER = """
    import sys
    import schedlab
    import helper

    def in_main(file):
        return [helper.PLACE]

    def check(file, solution):
        places = solution.split() if isinstance(solution, str) else solution
        return {"0": 10, "1": 20, "2": 30}[str(places[0])] + len(file.read_bytes())

    spec = {
        "instances": ["data"],
        "problem": {"checker": check},
        "solver": [
            in_main,
            {"name": "beside:solve", "files": "place.txt"},
            {"name": "wrapped", "command": ["./wrap.sh", "{instance}"], "own_folder": True},
        ],
    }
    for _ in range(2):
        print(schedlab.run(spec, address=sys.argv[1], mlflow=False, redo_changed=True).missing)
"""


@pytest.mark.slow
def test_instances_functions_wrappers_and_the_checker_travel(tmp_path):
    write(tmp_path, "data/small.txt", "x")
    write(tmp_path, "data/large.txt", "x" * 2**21)
    write(tmp_path, "helper.py", "PLACE = 0")
    write(tmp_path, "place.txt", "1")
    write(tmp_path, "beside.py", "def solve(file): return open('place.txt').read()")
    script(tmp_path, "wrap.sh", 'exec bin/solver "$@"')
    script(tmp_path, "bin/solver", 'test -s "$1" && echo 2')
    write(tmp_path, "driver.py", DRIVER)
    cluster = Cluster(hidden=tmp_path)
    try:
        for node in (0, 1):
            cluster.start(node)
            cluster.wait_for(node)
        command = [*cluster.prefix(), sys.executable, "driver.py", cluster.address]
        environment = os.environ | cluster.environment()
        done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    finally:
        cluster.close()
    assert done.stdout.split() == ["6", "0"], done.stderr
    found = rows(tmp_path / "results/experiment").select("solver", "instance", "objective", "counters")
    assert sorted(found.rows()) == [
        (solver, instance, base + size, "{}")
        for solver, base in (("beside:solve", 20), ("in_main", 10), ("wrapped", 30))
        for instance, size in (("large", 2**21), ("small", 1))
    ]
