"""What a spec asks to be tuned, checked before anything runs."""

from typing import Any

import numpy as np

from schedlab.messages import counted, warn
from schedlab.runs.run import Configuration, Run, Subject
from schedlab.spec.keys.space import Sample
from schedlab.spec.keys.tune import Tune
from schedlab.spec.loading import Spec
from schedlab.spec.solvers import Block
from schedlab.tuning.decisions import fingerprint
from schedlab.tuning.instances import hold_out, pair, stratified
from schedlab_instances.model.errors import InputError, located
from schedlab_instances.model.parameters import Params

_FEW_POINTS = 10  # a space that holds fewer is worth a word


class Task:
    def __init__(self, spec: Spec, usual_method: str) -> None:
        self.spec, self.block = spec, spec.blocks[0]
        self.space, self.time_limit = self.block.space, self.block.time_limits[0]
        settings = _checked_settings(spec, self.block)
        self.settings = settings.model_copy(update={"method": settings.method or usual_method})
        self.training, self.held_out = _split(spec, settings)
        self.references = spec.references(self.held_out)
        self.defaults_forbidden_by = self.space.broken_rule(self.space.defaults)
        self.defaults = self.configuration(self.space.defaults)
        for subject in (*self.training, *self.held_out):
            self.defaults.admit(subject)
        self._check_space()

    def configuration(self, params: Params) -> Configuration:
        return self.block.configuration(params, self.time_limit)

    def training_run(self, params: Params, pair_number: int) -> Run:
        if self.settings.deterministic:  # another seed would only repeat the run
            pair_number %= len(self.training)
        return self.configuration(params).run(*pair(self.training, pair_number, self.settings.seed))

    def fingerprint(self) -> str:
        """Of all that steers the tuner, but for the size of the budget."""
        steering = {"method", "objective", "seed", "initial", "deterministic"}
        if self.settings.method == "racing":
            steering |= {"first_test", "confidence"}
        return fingerprint(
            [self.defaults.run(subject, 0).id for subject in self.training],
            [[name, keys.model_dump(exclude_defaults=True)] for name, keys in self.block.keys.space.items()],
            self.block.keys.forbidden,
            self.settings.model_dump(include=steering, exclude_defaults=True),
            self.settings.block,
            self.settings.budget is None,
        )

    def _check_space(self) -> None:
        points = len(self.space.sample(Sample(count=_FEW_POINTS)))
        if points < 2:
            raise InputError("solver 1, space: holds fewer than two allowed points")
        if points < _FEW_POINTS:
            warn(f"the space holds only {counted(points, 'allowed point')}, which a sweep could try in full")
        self.space.warn_of_coarse_rounding()
        if self.defaults_forbidden_by:
            warn(f"the defaults are forbidden by '{self.defaults_forbidden_by}', so they are never run")
        for number, settings in enumerate(self.settings.initial, 1):
            with located(f"tune, initial {number}"):
                _check_initial(settings, self.block)


def _checked_settings(spec: Spec, block: Block) -> Tune:
    settings = spec.keys.tune
    if settings is None or (settings.budget is None) == (settings.budget_seconds is None):
        raise InputError("a tuning needs a [tune] table with either budget (in runs) or budget_seconds")
    if settings.budget is not None and settings.budget < 2 * settings.first_test:
        raise InputError(f"tune, budget: must be at least {2 * settings.first_test}, for two candidates")
    if len(spec.blocks) > 1 or not block.space.axes or block.keys.grid or len(block.time_limits) > 1:
        raise InputError(
            "a tuning needs one problem and one [[solver]] block, with a space, no grid and at most one time limit"
        )
    if settings.objective == "anytime" and block.time_limits[0] is None:
        raise InputError('tune, objective: "anytime" needs a time_limit, up to which the area is measured')
    return settings


def _check_initial(settings: dict[str, Any], block: Block) -> None:
    params = block.space.completed(settings)
    for name in settings:
        if name not in block.space.names:
            raise InputError(f"'{name}' is not in the space; fix it in params")
    if rule := block.space.broken_rule(params):
        raise InputError(f"is forbidden by '{rule}'")


def _split(spec: Spec, settings: Tune) -> tuple[list[Subject], list[Subject]]:
    """The training instances, in the order of their use, and the held-out ones."""
    ordered = stratified(spec.subjects, settings.stratify, np.random.RandomState(settings.seed))
    if settings.test_instances is None:
        return hold_out(ordered, settings.holdout) if settings.holdout else (ordered, [])
    with located("tune, test_instances"):
        held_out = spec.load_instances(settings.test_instances)
        training = {subject.content_hash for subject in spec.subjects}
        for subject in held_out:
            if subject.content_hash in training or subject.named.instance.problem != spec.blocks[0].solver.problem:
                raise InputError(f"{subject.named.name} is also tuned on, or is of another problem")
    return ordered, held_out
