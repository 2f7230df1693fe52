"""Frames as tables for people: plain headers, and no column that says nothing."""

import polars as pl

from schedlab_dashboards.tables import Table

_HEADERS = {
    "rank": "#",
    "best_gap": "best gap %",
    "mean_gap": "mean gap %",
    "worst_gap": "worst gap %",
    "zero_missed": "zeros missed",
    "bound_gap": "bound gap %",
    "rdi": "RDI",
    "among_best": "among best",
    "on_target": "on target %",
    "time_to_target": "s to target",
    "p_adjusted": "adjusted p",
    "lead_low": "95% from",
    "lead_high": "95% to",
}
_INTERNAL = ("solver", "params", "time_limit", "hits", "warned", "zero_runs", "instances")
_SHOWN_IF_ANY = ("failed", "missing", "proved", "bound_gap", "new_best")


def frame_table(title: str, frame: pl.DataFrame, note: str = "") -> Table:
    return Table(title, [_HEADERS.get(name, name.replace("_", " ")) for name in frame.columns], frame.rows(), note)


def ranking_table(
    summary: pl.DataFrame, *, brief: bool = False, most_rows: int | None = None, targets: str = ""
) -> Table:
    """`targets` is the sentence on where they come from."""
    shown = summary.with_columns(
        reached=pl.format("{}/{}", "reached", "instances"), zero_missed=pl.format("{}/{}", "zero_missed", "zero_runs")
    )
    notes = ["Gaps are to each instance's target. Reached: the instances on which a run met it.", targets]
    if summary["zero_runs"].sum():
        notes.append("A target of 0 has no gap in percent; runs that miss one are counted, and rank before the gap.")
    if most_rows and summary.height > most_rows:
        notes.append(f"The first {most_rows} of {summary.height:,} rows; schedlab compare lists all.")
    shown = shown.drop(_hidden_columns(summary, brief), strict=False).head(most_rows or shown.height)
    return frame_table("Ranking", shown, "\n".join(filter(None, notes)))


def _hidden_columns(summary: pl.DataFrame, brief: bool) -> list[str]:
    hidden = [*_INTERNAL, *(name for name in _SHOWN_IF_ANY if not summary[name].fill_null(0).gt(0).any())]
    is_alone = summary["configuration"].n_unique() == 1
    if brief or is_alone:
        hidden += ["rdi", "mean_rank"]
    if is_alone or (brief and summary["among_best"].all()):
        hidden.append("among_best")
    if not summary["zero_runs"].sum():
        hidden.append("zero_missed")
    if "problem" in summary.columns and summary["problem"].n_unique() == 1:
        hidden.append("problem")
    return hidden


def pairs_table(pairs: pl.DataFrame) -> Table:
    note = (
        "The instances on which the first is better, equal or worse, and its lead in points of mean gap.\n"
        "The intervals and the adjusted p of Wilcoxon's test hold for all pairs at once, listed or not."
    )
    return frame_table("Pairs", pairs.drop("p_holm"), note)


def targets_table(targets: pl.DataFrame) -> Table:
    return Table("Targets", [name.replace("_", " ") for name in targets.columns], targets.rows(), exact=True)
