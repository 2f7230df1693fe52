"""What a reader must know before trusting a table."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

import polars as pl

from schedlab.analysis.counters import WARNING
from schedlab.analysis.results import Results
from schedlab.analysis.scoring import CHECKED, FINISHED, tolerance
from schedlab.messages import counted

# A run is starved below this share of a core. Two runs on one core get 0.5; an undisturbed one gets over 0.9.
_STARVED_BELOW = 0.7
_SHORTEST_JUDGED = 0.05  # seconds; in shorter runs, one turn of the system's scheduler decides
_STARVED_SHARE = 0.1  # of a configuration's time-limited runs; fewer are the odd hiccup
_MOST_NAMED, _MOST_WARNINGS, _MOST_RECORDS = 3, 10, 10


def caveats(results: Results, *, of_tuning: bool = False) -> list[str]:
    """A tuning's training runs lie outside its plan, but they chose the winner, so their troubles count too."""
    columns = ("status", "seconds", "cpu_seconds", "warnings")
    limits = results.configurations.select("configuration", "time_limit")
    conduct = results.runs.select(*columns, "configuration").join(limits, on="configuration")
    if of_tuning:
        training = results.left_out.select(*columns, "time_limit", configuration=pl.lit("the training"))
        conduct = pl.concat([conduct, training], how="diagonal")
    lines = [
        *_unfinished(results),
        *_warnings_of_runs(conduct),
        *_starved(conduct),
        *_unlike_runs(results),
        *_doubles(results),
    ]
    if (left_out := results.left_out.height) and not of_tuning:
        lines.append(f"{counted(left_out, 'stored run')} outside the latest spec left out; compare --all shows them")
    return lines


def new_records(results: Results) -> list[str]:
    """Checked values that beat the reference."""
    better = results.runs.filter(pl.col("excess") < 0, CHECKED)
    best = better.sort("excess", maintain_order=True).unique("instance", keep="first")
    bound = pl.col("reference_bound")
    best = (
        best.join(results.instances, on="instance")
        .with_columns(impossible=pl.col("sign") * (bound - pl.col("objective")) > 10 * tolerance(bound))
        .sort("impossible", "instance", descending=[True, False], nulls_last=True)
    )
    lines = [
        f"New best for {row['instance']}: {row['objective']:.12g} beats the reference {row['reference']:.12g} "
        f"({row['configuration']}, seed {row['seed']})"
        + (". It also passes the reference's bound, so that entry is wrong." if row["impossible"] else "")
        for row in best.head(_MOST_RECORDS).iter_rows(named=True)
    ]
    if best.height > _MOST_RECORDS:
        lines.append(f"...and new bests for {counted(best.height - _MOST_RECORDS, 'more instance')}")
    return lines


def _unfinished(results: Results) -> Iterator[str]:
    counts = dict(results.runs.group_by("status").len().iter_rows())
    if unfinished := [f"{counts[status]:,} {status}" for status in ("failed", "missing") if status in counts]:
        yield f"runs without a result ({', '.join(unfinished)}) count as the worst seen on their instance"
    if "unverified" in counts:
        yield f"{counted(counts['unverified'], 'run')} gave an objective that no checker confirmed, so it is unverified"


def _warnings_of_runs(runs: pl.DataFrame) -> Iterator[str]:
    affected: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for configuration, counters in runs.select("configuration", "warnings").drop_nulls().iter_rows():
        for name, count in json.loads(counters).items():
            if name.startswith(WARNING) and count:
                affected[name.removeprefix(WARNING)][configuration] += 1
    commonest = sorted(affected, key=lambda text: (-affected[text].total(), text))
    for text in commonest[:_MOST_WARNINGS]:
        yield f"{counted(affected[text].total(), 'run')} of {_listed(affected[text])}: {text}"
    if rarer := commonest[_MOST_WARNINGS:]:
        yield f"the runs' counters hold {counted(len(rarer), 'further warning')}"


def _starved(runs: pl.DataFrame) -> Iterator[str]:
    """A run that ended long before its limit lost nothing by waiting."""
    seconds = pl.col("seconds")
    share = pl.col("cpu_seconds") / seconds
    is_starved = (share < _STARVED_BELOW) & (seconds >= _SHORTEST_JUDGED) & (seconds >= pl.col("time_limit") / 2)
    limited = runs.filter(FINISHED, pl.col("time_limit").is_not_null())
    limited = limited.with_columns(starved=is_starved.fill_null(False))
    starved = limited.filter("starved", pl.mean("starved").over("configuration") >= _STARVED_SHARE)
    if starved.height:
        yield (
            f"{counted(starved.height, 'time-limited run')} of {_listed(starved['configuration'].unique())} "
            f"starved, with {100 * starved.select(share.mean()).item():.0f} % of a CPU core on average; "
            "unless the solver waits by design, use fewer workers or a quieter machine"
        )


def _unlike_runs(results: Results) -> Iterator[str]:
    kinds = results.runs.filter(FINISHED).select("configuration", "code_version", "cpu").unique()
    kinds = kinds.join(results.configurations, on="configuration")
    versions = kinds.group_by("experiment", "problem", "solver", "variant").agg(pl.col("code_version").unique().sort())
    for *_, solver, _, found in versions.filter(pl.col("code_version").list.len() > 1).sort("solver").iter_rows():
        yield f"the runs of {solver} come from different versions of its code ({', '.join(found)})"
    cpus = kinds.filter(pl.col("time_limit").is_not_null())["cpu"].unique().sort()
    if len(cpus) > 1:
        yield f"time-limited runs come from unlike CPUs ({'; '.join(cpus)}), so they had unequal budgets"


def _doubles(results: Results) -> Iterator[str]:
    if results.copies:
        copy, kept = results.copies[0]
        yield f"copies of an instance count once: {len(results.copies):,} left out, such as {copy}, which equals {kept}"
    if solvers := results.configurations.filter(pl.col("variant") > 1)["solver"].unique().to_list():
        yield f"different programs were run under the name {_listed(solvers)}; they are kept apart as variants"


def _listed(names: Iterable[str]) -> str:
    ordered = sorted(names)
    more = len(ordered) - _MOST_NAMED
    return ", ".join(ordered[:_MOST_NAMED]) + (f" and {more:,} more" if more > 0 else "")
