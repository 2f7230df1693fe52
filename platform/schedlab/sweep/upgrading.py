"""What a driver does about stored runs whose defaults or code have changed since."""

import polars as pl

from schedlab.messages import counted, say, warn
from schedlab.spec.kept_defaults import KeptDefaults
from schedlab.store.experiment import Experiment

_CONFIGURATION = ["problem", "solver", "params"]


def settle_defaults(experiment: Experiment, defaults: KeptDefaults) -> None:
    """Record the defaults in force, and set aside the runs of those that were given up."""
    defaults.origin.save(experiment)
    if defaults.move_on and defaults.changed:
        stored = experiment.runs(["run_id", *_CONFIGURATION])
        configurations = stored.select(_CONFIGURATION).unique()
        left = configurations.filter(
            pl.Series([defaults.leaves_behind(*row) for row in configurations.rows()], dtype=pl.Boolean)
        )
        run_ids = stored.join(left, on=_CONFIGURATION)["run_id"]
        experiment.set_aside(run_ids)
        say(f"Moving to today's defaults; {counted(len(run_ids), 'run')} of the earlier ones went to set-aside/")


def warn_of_changed_code(runs: pl.DataFrame) -> None:
    """`runs` has each one's `solver`, its `code_version` and today's `current_version`."""
    outdated = runs.filter(pl.col("code_version") != pl.col("current_version"))
    by_solver = outdated.group_by("solver").agg(pl.len(), pl.col("code_version", "current_version").unique().sort())
    for solver, count, stored, current in by_solver.sort("solver").iter_rows():
        warn(
            f"{counted(count, 'stored run')} came from another version of the solver {solver} "
            f"(code {', '.join(stored)}; today {', '.join(current)}); --redo-changed does them again"
        )
