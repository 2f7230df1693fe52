"""The due-window problem and its generator."""

import numpy as np

from schedlab_instances.model.parameters import Params
from schedlab_instances.problems.declaration import Problem
from schedlab_instances.problems.due_windows.gomes_jr import GOMES_JR
from schedlab_instances.problems.due_windows.instance import DueWindowsInstance
from schedlab_instances.problems.due_windows.orlib_sch import ORLIB_SCH
from schedlab_instances.problems.due_windows.table import RULES
from schedlab_instances.problems.random_draws import MAX_SETUP, date_options, draw, draw_dates


def _generate(random: np.random.RandomState, n: int, options: Params) -> DueWindowsInstance:
    processing = draw(random, 1, 100, n)
    load = processing.sum() + n * options["max_setup"] / 4
    window_start = draw_dates(random, load, options["tau"], options["R"], n)
    tardiness_weight = draw(random, 20, 100, n)
    return DueWindowsInstance(
        processing=processing,
        window_start=window_start,
        window_end=window_start + draw(random, 0, 100, n),
        earliness_weight=np.ceil(tardiness_weight * random.random_sample(n)).astype(np.int64),
        tardiness_weight=tardiness_weight,
        setup=draw(random, 0, options["max_setup"], n, n),
    )


DUE_WINDOWS = Problem(
    DueWindowsInstance, (GOMES_JR, ORLIB_SCH), (*date_options(tau=0.3, spread=0.8), MAX_SETUP), _generate, RULES
)
