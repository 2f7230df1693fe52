"""The end of a tuning: the test on held-out instances, and the winner as a block for a spec."""

import json
import math
import re
from typing import Any

import polars as pl

from schedlab.analysis import statistics
from schedlab.analysis.results import Results
from schedlab.analysis.summary import per_instance
from schedlab.messages import counted
from schedlab.runs.run import Configuration
from schedlab.spec.solvers import Block
from schedlab.tuning.record import Verdict


def judge(results: Results, winner: Configuration, defaults: Configuration, confidence: float) -> Verdict:
    cells = per_instance(results.runs).join(results.configurations, on="configuration").sort("instance")
    won, default = (cells.filter(pl.col("params") == one.params_json) for one in (winner, defaults))
    lead = statistics.mean_interval((default["score"] - won["score"]).to_numpy(), confidence)
    is_bounded = math.isfinite(lead.low)
    interval = (
        f"{confidence:.0%} interval {lead.low:.3g} to {lead.high:.3g}" if is_bounded else "too few for an interval"
    )
    evidence = f"{lead.mean:.3g} points of gap on {counted(won.height, 'held-out instance')} ({interval})"
    if winner.params == defaults.params:
        text = "No candidate beat the defaults in the race, so the tuning is no better than the defaults. Keep them."
    elif lead.low > 0:
        text = f"The winner beats the defaults by {evidence}."
    else:
        text = f"The winner is no better than the defaults: its lead is {evidence}."
    times = [frame.select(pl.mean("seconds")).item() for frame in (won, default)]
    if winner.time_limit is None and winner.params != defaults.params and all(times):
        text += f" With no time limit, it takes {times[0] / times[1]:.2g} times as long; see the time-quality front."
    return Verdict(
        lead=lead.mean,
        low=lead.low if is_bounded else None,
        high=lead.high if is_bounded else None,
        instances=won.height,
        text=text,
    )


def solver_block(block: Block, winner: Configuration, kept_defaults: dict[str, Any]) -> str:
    tuned = {name: winner.params[name] for name in block.space.names if block.space.is_active(name, winner.params)}
    kept = block.keys.model_dump(exclude_unset=True, exclude={"params", "space", "forbidden", "sample", "time_limit"})
    keys = (
        kept
        | {"params": kept_defaults | block.keys.params | tuned}
        | ({"time_limit": winner.time_limit} if winner.time_limit else {})
    )
    return "[[solver]]\n" + "".join(f"{key} = {_toml(value)}\n" for key, value in keys.items())


def _toml(value: Any) -> str:
    if isinstance(value, dict):
        entries = (
            f"{key if re.fullmatch(r'[A-Za-z0-9_-]+', key) else _toml(key)} = {_toml(item)}"
            for key, item in value.items()
        )
        return f"{{ {', '.join(entries)} }}"
    return json.dumps(value, ensure_ascii=False)
