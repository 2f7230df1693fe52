"""How far each run is from its instance's target: the reference, or else the best checked value found."""

import polars as pl

from schedlab_instances.problems import PROBLEMS

FINISHED = pl.col("status").is_in(["optimal", "feasible", "unverified"])
CHECKED = pl.col("status").is_in(["optimal", "feasible"])
_PENALTY = 100.0  # points of score beyond the instance's worst, for a run without a result


def tolerance(target: pl.Expr) -> pl.Expr:
    """Published values are rounded, to 1e-3 at the least."""
    return (target.abs() * 1e-5).clip(upper_bound=1e-3)


def scored(runs: pl.DataFrame, instances: pl.DataFrame) -> pl.DataFrame:
    """Adds, with lower always better:

    - `excess`: the distance from the target; for a run without a result, the worst on the instance;
    - `gap`: that distance in percent of the target, or null where the target is zero;
    - `distance`: the gap, or at a zero target the percentage of the worst excess;
    - `score`: the distance, but a run without a result scores worse than any with one. Only tests and ranks
      use this; it is never printed.
    """
    sign = pl.when(_is_maximised()).then(-1.0).otherwise(1.0)
    cost, target = pl.col("sign") * pl.col("objective"), pl.col("target")
    signs = instances.select("instance", "reference", sign=sign)
    targets = (
        runs.select("instance", "objective", "status")
        .join(signs, on="instance")
        .group_by("instance")
        .agg(
            pl.first("sign"),
            target=pl.coalesce(
                pl.first("reference"),
                pl.first("sign") * cost.filter(pl.col("status") != "unverified").min(),
                pl.first("sign") * cost.min(),
            ),
            worst=cost.max(),
        )
        .with_columns(worst=(pl.col("worst") - pl.col("sign") * target).clip(0))
    )
    excess, worst = pl.col("excess"), pl.col("worst")
    scale = pl.when(target != 0).then(target.abs()).when(worst > 0).then(worst).otherwise(1.0)
    # Joining the one column spares a copy of all the others.
    of_run = runs.select("instance").join(targets, on="instance", how="left", maintain_order="left").drop("instance")
    return (
        runs.hstack(of_run)
        .with_columns(excess=pl.when(FINISHED).then(cost - pl.col("sign") * target).otherwise(worst))
        .with_columns(excess=pl.when(excess.abs() <= tolerance(target)).then(0.0).otherwise(excess))
        .with_columns(
            gap=pl.when(target != 0).then(100 * excess / target.abs()),
            distance=(100 * excess / scale).fill_null(0),
            hit=FINISHED & (excess <= 0),
        )
        .with_columns(score=pl.col("distance") + _PENALTY * ~FINISHED)
        .drop("worst")
    )


def _is_maximised() -> pl.Expr:
    """The plan says so for a problem that schedlab does not read. Instances outside the plan follow their problem."""
    built_in = pl.col("problem").is_in([name for name, problem in PROBLEMS.items() if problem.kind.maximise])
    return pl.coalesce("maximise", pl.col("maximise").drop_nulls().first().over("problem"), built_in)
