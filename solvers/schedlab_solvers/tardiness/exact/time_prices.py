"""Good first multipliers without setups, from prices on the machine's time (Fisher 1973).

Each job takes the place where its cost plus the price of its time is least, whether or not others are there. That sum
is its prize. A few prices thus set all prizes at once, and consistently. Prizes that are searched one by one are not:
a path repeats any short job whose prize is a little too high hundreds of times, and says nothing of the others.

No proof rests on this: it only chooses where the search for the multipliers begins.
"""

import math
from collections.abc import Generator
from dataclasses import replace

import numpy as np

from schedlab_instances.model.schedule import Floats
from schedlab_solvers.shared.jit import inlined, kernel
from schedlab_solvers.shared.records import Records
from schedlab_solvers.tardiness.exact.branch import Branch, Context
from schedlab_solvers.tardiness.exact.multipliers import Evaluation, Pace, lower_the_bound

_FIRST_PERIODS = 8  # they double, up to about one for each job
_LAST_REFINEMENT = 16  # the jobs of one period would otherwise all crowd at its start
_PACE = Pace(step=0.03, stall=0.05, patience=3)
_EFFORT_PER_JOB_AND_PERIOD = 3


def priced_multipliers(context: Context, root: Branch) -> Generator[int, None, Floats]:
    """Yields the effort of each step."""
    jobs = context.grid.jobs[:-1]
    periods = _Periods(jobs)
    prices = _prices_of_delay(jobs[context.best.sequence], _FIRST_PERIODS)
    while True:
        branch = replace(root, bound=math.inf, multipliers=prices, metric=None)
        yield from lower_the_bound(context, branch, periods, _PACE)
        if 2 * len(prices) > len(jobs):
            periods.evaluate(_finer(branch.multipliers, _LAST_REFINEMENT))
            return np.append(-periods.prizes, 0)
        prices = _finer(branch.multipliers, 2)


def _finer(prices: Floats, parts: int) -> Floats:
    """The prices of shorter periods, on straight lines between the middles of the given ones."""
    periods = len(prices) - 1
    middles = (np.arange(parts * periods) + 0.5) / parts
    return np.append(np.interp(middles, np.arange(periods) + 0.5, prices[:-1]) / parts, 0)


def _prices_of_delay(sequence: Records, periods: int) -> Floats:
    """What an idle period would cost the late jobs behind it."""
    ends = sequence["shortest"].cumsum()
    late_weight = np.where(ends > sequence["due"], sequence["weight"], 0.0)
    span = ends[-1] / periods
    return np.array([span * late_weight[ends > (period + 0.5) * span].sum() for period in range(periods + 1)])


class _Periods:
    """The relaxation whose multipliers are the prices of equally long periods, and a last zero for the dummy."""

    def __init__(self, jobs: Records) -> None:
        self._jobs, self.prizes = jobs, np.zeros(len(jobs))
        self._horizon = max(1, int(jobs["shortest"].sum()))

    def evaluate(self, multipliers: Floats) -> Evaluation:
        load, paid = np.zeros(len(multipliers)), np.concatenate([[0], multipliers.cumsum()])
        _place_jobs(self._jobs, paid, self._horizon / (len(load) - 1), self.prizes, load)
        effort = _EFFORT_PER_JOB_AND_PERIOD * len(self._jobs) * len(load)
        return Evaluation(float(paid[-1] - self.prizes.sum()), load, effort)

    def shrink(self) -> int:
        return 0


@kernel
def _place_jobs(jobs: Records, paid: Floats, span: float, prizes: Floats, load: Floats) -> None:
    """Times are in periods of `span` ticks. A cheapest place begins or ends with a period, or ends at the due date."""
    periods = len(load) - 1
    for index in range(len(jobs)):
        job = jobs[index]
        length, due, least, cheapest_end = job.shortest / span, job.due / span, np.inf, 0.0
        for period in range(periods + 1):
            for wish in (float(period), period + length if period < periods else due):
                end = min(max(wish, length), periods)
                cost = job.weight * span * max(0.0, end - due) + _paid_by(paid, end) - _paid_by(paid, end - length)
                if cost < least:
                    least, cheapest_end = cost, end
        prizes[index], start = least, max(0.0, cheapest_end - length)
        for period in range(int(start), math.ceil(cheapest_end)):
            load[period] += min(cheapest_end, period + 1) - max(start, period)


@inlined
def _paid_by(paid: Floats, time: float) -> float:
    period = np.uint64(max(0.0, time))
    total: float = paid[period] + (time - period) * (paid[period + np.uint64(1)] - paid[period])
    return total
