"""Running a spec's own solvers in the test's process, as a worker would, but without Ray."""

import json

import polars as pl

from harness import write
from schedlab.runs.execution import attempt, request_for
from schedlab.runs.rows import Finished, to_batch
from schedlab.spec.loading import load_spec
from schedlab_solvers.versions import code_version

TARDINESS = 'instances = [{ generate = "tardiness", n = 8 }]\n'
UP, DOWN = 7924, 7236  # the objectives of 1 to 8 and of 8 to 1 on that instance


def script(folder, name, body):
    path = write(folder, name, "#!/bin/sh\n" + body + "\n")
    path.chmod(0o755)
    return path


def loaded(folder, text):
    return load_spec(write(folder, "s.toml", text))


def each_row(spec):
    """Lazily, so that a test can act between two runs."""
    for block in spec.blocks:
        for configuration in block.swept():
            for subject in spec.subjects:
                for seed in spec.keys.seeds:
                    configuration.admit(subject)
                    run = configuration.run(subject, seed)
                    result = attempt(block.solver, request_for(run), print)
                    batch = to_batch([Finished.now(run, result, code_version(block.solver))])
                    yield with_warnings(pl.DataFrame(batch).row(0, named=True))


def rows_of(folder, text):
    return list(each_row(loaded(folder, text)))


def row_of(folder, text):
    (row,) = rows_of(folder, text)
    return row


def with_warnings(row):
    """The row with its counters split into `metrics` and one text of `warnings`."""
    counters = json.loads(row["counters"])
    warnings = [name for name in counters if name.startswith("warning: ")]
    metrics = {name: value for name, value in counters.items() if name not in warnings}
    return row | {"warnings": "\n".join(warnings), "metrics": metrics, "error": row["error"] or ""}
