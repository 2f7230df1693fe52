"""The tardiness problem and its generator."""

import numpy as np

from schedlab_instances.model.parameters import Parameter, Params
from schedlab_instances.problems.declaration import Problem
from schedlab_instances.problems.random_draws import MAX_SETUP, date_options, draw, draw_dates
from schedlab_instances.problems.tardiness.cicirello import CICIRELLO
from schedlab_instances.problems.tardiness.instance import TardinessInstance
from schedlab_instances.problems.tardiness.orlib_wt import ORLIB_WT
from schedlab_instances.problems.tardiness.rubin_gagne import RUBIN_GAGNE
from schedlab_instances.problems.tardiness.table import RULES
from schedlab_instances.problems.tardiness.tanaka import TANAKA

_OPTIONS = (
    *date_options(tau=0.5, spread=0.5),
    MAX_SETUP,
    Parameter("max_weight", "integer", 10, "weights are uniform from 1 to this", 1, 1000),
)


def _generate(random: np.random.RandomState, n: int, options: Params) -> TardinessInstance:
    processing = draw(random, 50, 150, n)
    setups = draw(random, 0, options["max_setup"], n + 1, n)
    load = processing.sum() + n * options["max_setup"] / 4  # good sequences use the shorter setups
    return TardinessInstance(
        processing=processing,
        due=draw_dates(random, load, options["tau"], options["R"], n),
        weight=draw(random, 1, options["max_weight"], n),
        setup=setups[1:],
        initial_setup=setups[0],
    )


TARDINESS = Problem(TardinessInstance, (CICIRELLO, RUBIN_GAGNE, ORLIB_WT, TANAKA), _OPTIONS, _generate, RULES)
