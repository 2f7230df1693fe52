"""How long `schedlab ui` takes to print its link, beside another version of schedlab.

python experiments/benchmarks/ui_start.py RESULTS OTHER_SCHEDLAB [REPETITIONS]
"""

import os
import signal
import subprocess
import sys
import time
from statistics import median

HEADLESS = os.environ | {"BROWSER": "true"}  # a browser that opens nothing


def seconds_to_link(command, results):
    began = time.perf_counter()
    with subprocess.Popen([*command, "ui", results], stderr=subprocess.PIPE, text=True, env=HEADLESS) as server:
        if not any("MLflow is at" in line for line in server.stderr):
            sys.exit(f"{' '.join(command)} printed no link")
        seconds = time.perf_counter() - began
        server.send_signal(signal.SIGINT)
    return seconds


if __name__ == "__main__":
    results, other, repetitions = *sys.argv[1:3], int(sys.argv[3]) if sys.argv[3:] else 5
    commands = ([sys.executable, "-m", "schedlab"], [other])
    pairs = [[seconds_to_link(command, results) for command in commands] for _ in range(repetitions)]
    ours, theirs = (median(times) for times in zip(*pairs, strict=True))
    print(f"this version {ours:.1f} s, the other {theirs:.1f} s, ratio {ours / theirs:.2f} (medians of {repetitions})")
