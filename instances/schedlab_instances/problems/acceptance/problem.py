"""The order acceptance problem and its generator, after the recipe of Cesaret, Oğuz and Salman (2012)."""

from dataclasses import replace

import numpy as np

from schedlab_instances.model.parameters import Parameter, Params
from schedlab_instances.problems.acceptance.cesaret import CESARET
from schedlab_instances.problems.acceptance.instance import AcceptanceInstance
from schedlab_instances.problems.acceptance.table import RULES
from schedlab_instances.problems.declaration import Problem
from schedlab_instances.problems.random_draws import MAX_SETUP, date_options, draw, draw_dates

_OPTIONS = (
    *date_options(tau=0.5, spread=0.5),
    replace(MAX_SETUP, default=10, help="setups are uniform from 1 to this; 0 gives none"),
    Parameter("resolution", "integer", 1, "every time is drawn on a scale this many times finer", 1, 10**5),
)


def _generate(random: np.random.RandomState, n: int, options: Params) -> AcceptanceInstance:
    ticks = options["resolution"]
    processing = draw(random, ticks, 20 * ticks, n)
    setups = draw(random, min(1, options["max_setup"]) * ticks, options["max_setup"] * ticks, n + 1, n)
    load = float(processing.sum())
    release = draw(random, 0, options["tau"] * load, n)
    slack = draw_dates(random, load, options["tau"], options["R"], n)
    due = release + setups.max(axis=0) + np.maximum(slack, processing)
    grace = np.maximum(1, np.ceil(options["R"] * processing)).astype(np.int64)
    revenue = draw(random, 1, 20, n).astype(float)
    return AcceptanceInstance(
        release=release,
        processing=processing,
        due=due,
        deadline=due + grace,
        revenue=revenue,
        weight=revenue / grace,
        setup=setups[1:],
        initial_setup=setups[0],
    )


ACCEPTANCE = Problem(AcceptanceInstance, (CESARET,), _OPTIONS, _generate, RULES)
