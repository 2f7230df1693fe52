"""Draws that the generators share."""

import numpy as np

from schedlab_instances.model.parameters import Parameter
from schedlab_instances.model.schedule import Ints

MAX_SETUP = Parameter("max_setup", "integer", 50, "setups are uniform from 0 to this", 0, 10**6)


def draw(random: np.random.RandomState, low: float, high: float, *shape: int) -> Ints:
    """Whole numbers from `low` to `high`, both included."""
    return random.randint(round(low), max(round(low), round(high)) + 1, shape, np.int64)


def draw_dates(random: np.random.RandomState, load: float, tau: float, spread: float, n: int) -> Ints:
    """Dates around (1 − tau) × load, within a range of spread × load, and not negative."""
    dates = draw(random, load * (1 - tau - spread / 2), load * (1 - tau + spread / 2), n)
    return np.maximum(dates, 0)


def date_options(tau: float, spread: float) -> tuple[Parameter, Parameter]:
    return (
        Parameter("tau", "real", tau, "tardiness factor: larger values give earlier due dates", 0, 1),
        Parameter("R", "real", spread, "range of the due dates, as a share of the load", 0, 2),
    )
