"""The way from the defaults to the winner, one change at a time (Fawcett and Hoos 2016).

The model of the training runs picks each next change, as Biedenkapp, Lindauer, Eggensperger, Hutter, Fawcett and Hoos
(2017) propose. So a step costs one configuration's runs, and the held-out instances take no part in the choice.
"""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise

from schedlab.analysis.duel import duel
from schedlab.analysis.tuning_record import AblationStep
from schedlab.spec.space import Space
from schedlab.tuning.held_out import HeldOut
from schedlab.tuning.task import Task
from schedlab_instances.model.parameters import Params
from schedlab_instances.model.schedule import Floats

_MOST_STEPS = 12  # the last one takes all changes that are left

Predict = Callable[[Sequence[Params]], Floats]


def ablate(task: Task, winner: Params, predict: Predict, held_out: HeldOut) -> list[AblationStep]:
    points = path(task.space, winner, predict)
    configurations = [task.configuration(params) for params in points]
    cells = held_out.cells(configurations, "ablation runs")
    steps = []
    for (before, after), (old, new) in zip(pairwise(points), pairwise(configurations), strict=True):
        result = duel(cells, new.params_json, old.params_json, task.settings.confidence)
        was, now = task.space.active(before), task.space.active(after)
        changed = [name for name in task.space.names if name in now and (name not in was or was[name] != now[name])]
        gain, low, high = (value if math.isfinite(value) else None for value in (result.lead, result.low, result.high))
        steps.append(AblationStep(changes={name: now[name] for name in changed}, gain=gain, low=low, high=high))
    return steps


def path(space: Space, winner: Params, predict: Predict) -> list[Params]:
    """From the defaults to the winner. Where no single change is allowed, the rest are made at once."""
    points: list[Params] = [space.defaults]
    while points[-1] != winner:
        here = points[-1]
        differing = [name for name in space.active(here) if here[name] != winner[name]]
        options = [_changed(space, here, name, winner) for name in differing]
        options = [params for params in options if space.allows(params) and space.keeps_moving_ends(params)]
        if options and len(points) < _MOST_STEPS:
            points.append(options[int(predict(options).argmin())])
        else:
            points.append(winner)
    return points


def _changed(space: Space, params: Params, name: str, winner: Params) -> Params:
    """With the winner's value for one parameter, and for those that this wakes."""
    asleep = {other: winner[other] for other in space.inactive(params)}
    return space.completed({**params, **asleep, name: winner[name]})
