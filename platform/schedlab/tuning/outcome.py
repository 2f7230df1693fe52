"""What `tune` returns."""

from dataclasses import dataclass, field
from html import escape
from pathlib import Path
from typing import Any

import polars as pl

from schedlab.analysis.presenting import ranking_table


@dataclass(frozen=True)
class Tuning:
    """What `tune` found.

    Attributes:
        folder: The experiment's folder.
        winner: The value of every parameter; an inactive one has its default.
        solver_block: The winner as TOML, ready for a spec.
        verdict: The winner against the defaults on the held-out instances, in words.
        is_better: Whether the winner beats the defaults at the chosen confidence.
        importance: Each parameter's share, largest first.
        held_out: The ranking of the winner, the defaults and, without a time limit, the time-quality front.
        failed: The number of failed runs.
        active: The winner's active parameters.
        command_line: The winner's switches, for a program that takes any.
        ablation: A row for each step from the defaults to the winner, if an ablation was asked for.

    Example:
        ```python
        tuning = schedlab.tune("tune.toml")
        if tuning.is_better:
            print(tuning.solver_block)
        ```
    """

    folder: Path
    winner: dict[str, Any]
    solver_block: str
    verdict: str
    is_better: bool
    importance: dict[str, float]
    held_out: pl.DataFrame
    failed: int
    active: dict[str, Any] = field(default_factory=dict)
    command_line: str | None = None
    ablation: pl.DataFrame = field(default_factory=pl.DataFrame)

    def _repr_html_(self) -> str:
        ranking = "" if self.held_out.is_empty() else ranking_table(self.held_out, brief=True).render("terminal")
        blocks = "".join(f"<pre>{escape(text)}</pre>" for text in (ranking, self.solver_block) if text)
        return f"<p>{escape(self.verdict)}</p>{blocks}"
