"""Takes the manual's pictures afresh: `python tests/support/pictures.py [FOLDER]`.

They show times: use an idle machine.
"""

import re
import sys
import tempfile
from pathlib import Path

from browser import open_page
from harness import ROOT, schedlab, write
from tracked import free_port, served

IMAGES = ROOT / "docs/images"
SPEC = """
    name = "theta"
    instances = [{ generate = "tardiness", n = [25, 35], tau = 0.6, seeds = 15 }]
    seeds = 2

    [[solver]]
    name = "ils-rvnd-fast"
    params = { restarts = 3, iterations = "1n" }
    grid = { theta = [0.1, 0.3, 0.6, 0.9], max_block = [1, 3, 5] }
"""
_SETTLING_MS = 5000  # MLflow lays its columns out after it has shown the rows


def take_pictures(folder):
    write(folder, "theta.toml", SPEC)
    schedlab(folder, "run", "theta.toml")
    schedlab(folder, "report", "results/theta")
    results = folder / "results"
    with open_page() as page:
        page.set_viewport_size({"width": 1100, "height": 1150})
        page.goto((results / "theta/report.html").as_uri())
        page.screenshot(path=IMAGES / "report.png")
        page.set_viewport_size({"width": 1560, "height": 860})
        with served(results, free_port()):
            ranking, plot = re.findall(r"http://\S+", (results / "driver.log").read_text())
            for link, awaited, name in ((ranking, ".ag-row", "mlflow"), (plot, ".parcoords svg", "mlflow-parallel")):
                page.goto(link)
                page.locator(awaited).first.wait_for()
                page.wait_for_timeout(_SETTLING_MS)
                page.screenshot(path=IMAGES / f"{name}.png")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        take_pictures(Path(sys.argv[1] if sys.argv[1:] else scratch).absolute())
