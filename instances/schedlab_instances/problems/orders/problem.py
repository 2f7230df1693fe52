"""The customer order problem and its generator, after the recipe of Antonioli, Rodrigues and Prata."""

import numpy as np

from schedlab_instances.model.limits import MAX_MACHINES
from schedlab_instances.model.parameters import Parameter, Params
from schedlab_instances.problems.declaration import Problem
from schedlab_instances.problems.orders.framinan import FRAMINAN
from schedlab_instances.problems.orders.instance import OrdersInstance
from schedlab_instances.problems.orders.table import RULES
from schedlab_instances.problems.random_draws import date_options, draw, draw_dates

_SETUP_RANGES = {"none": (0, 0), "short": (1, 25), "medium": (26, 75), "long": (76, 125)}
_OPTIONS = (
    Parameter("machines", "integer", 5, "dedicated machines", 1, MAX_MACHINES),
    Parameter("setups", "choice", "medium", "0, 1 to 25, 26 to 75 or 76 to 125", choices=tuple(_SETUP_RANGES)),
    *date_options(tau=0.5, spread=0.5),
    Parameter("mu", "real", 0.0, "the paper's factor μ on P; 0 makes P a machine's expected load", 0, 100),
)


def _generate(random: np.random.RandomState, n: int, options: Params) -> OrdersInstance:
    machines = options["machines"]
    processing = draw(random, 1, 100, machines, n)
    setup = draw(random, *_SETUP_RANGES[options["setups"]], machines, n, n)
    setup[:, range(n), range(n)] = 0
    if options["mu"]:
        load = options["mu"] * (processing.sum() + setup.sum()) / machines
    else:
        load = (processing.sum() + setup.sum() / max(1, n - 1)) / machines
    due = draw_dates(random, load, options["tau"], options["R"], n)
    return OrdersInstance(processing=processing, setup=setup, due=due)


ORDERS = Problem(OrdersInstance, (FRAMINAN,), _OPTIONS, _generate, RULES)
