"""Each parameter's effect on the gap, by a model of all the training runs."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from schedlab.analysis.tuning_record import Curve
from schedlab.spec.space import Space
from schedlab.tuning.model.batches import Batch, observations
from schedlab.tuning.model.covariance import fitted_settings, prior_settings
from schedlab.tuning.model.geometry import Geometry
from schedlab.tuning.model.surrogate import Surrogate
from schedlab.tuning.trials import Candidate, relative_scores
from schedlab_instances.model.parameters import Params
from schedlab_instances.model.schedule import Floats

_POSITIONS = np.linspace(0, 1, 25)  # at which a range is looked at
_MOST_OBSERVATIONS = 1500  # a model of more takes too long; a long racing has them
_WORST_SCORE = 5.0  # 150 times the usual gap; a program's own penalty must not flatten all else
_BAND = 2  # standard deviations on each side


class GapModel:
    """The tuner's own model scores each batch on a scale of its own. This one has one scale, so it can tell gaps."""

    def __init__(self, space: Space, candidates: Sequence[Candidate]) -> None:
        self._space, self._geometry = space, Geometry(space)
        self._tried = [candidate.params for candidate in candidates if candidate.costs]
        batches = _batches(candidates)
        gaps = [relative_scores(batch.costs()) for batch in batches]
        behind = np.concatenate([own[np.isfinite(batch.costs())] for own, batch in zip(gaps, batches, strict=True)])
        self._usual_gap = float(np.median(behind[behind > 0])) if behind.any() else 1.0
        scores = [np.log1p(own / self._usual_gap).clip(max=_WORST_SCORE).mean(axis=0) for own in gaps]
        observed = observations(self._geometry, batches, scores).some(_MOST_OBSERVATIONS)
        with threadpool_limits(1):
            settings = fitted_settings(self._geometry, observed, prior_settings(len(space.axes)))
            self._surrogate = Surrogate(self._geometry, observed, settings)

    def scores(self, configurations: Sequence[Params]) -> Floats:
        """Lower is better."""
        return self._surrogate.mean(self._geometry.points(configurations))

    def curves(self, winner: Params) -> list[Curve]:
        """Each axis is varied alone from the winner, or else from the best candidate in which it is active."""
        ranked = [winner, *(self._tried[index] for index in np.argsort(self.scores(self._tried), kind="stable"))]
        curves = []
        for index, axis in enumerate(self._space.axes):
            base = next((params for params in ranked if self._space.is_active(axis.parameter, params)), None)
            if base is not None and len(varied := self._varied(index, base)) > 1:
                curves.append(self._curve(index, base, varied, is_winner=base is winner))
        return curves

    def _varied(self, index: int, base: Params) -> dict[Any, Params]:
        """The allowed configurations along an axis, by the text of the value that they have on it."""
        axis, point = self._space.axes[index], self._space.encode(base)
        count = axis.levels or (len(axis.values) if axis.is_listed else 0)
        varied: dict[Any, Params] = {}
        for position in (np.arange(count) + 0.5) / count if count else _POSITIONS:
            point[index] = position
            if (params := self._space.decode(point)) is not None:
                varied[repr(params[axis.parameter])] = params
        return varied

    def _curve(self, index: int, base: Params, varied: dict[Any, Params], is_winner: bool) -> Curve:
        axis = self._space.axes[index]
        means, covariances = self._surrogate.belief(self._geometry.points([base, *varied.values()]))
        changes = means[1:] - means[0]
        doubts = _BAND * np.sqrt((np.diag(covariances)[1:] + covariances[0, 0] - 2 * covariances[0, 1:]).clip(0))

        def value(params: Params) -> Any:
            own = params[axis.parameter]
            return axis.values[0] in own if axis.kind == "member" else own

        def in_points(scores: Floats) -> list[float]:
            return [round(float(gap), 6) for gap in self._usual_gap * np.expm1(scores)]

        return Curve(
            parameter=axis.parameter,
            member=axis.values[0] if axis.kind == "member" else None,
            scale="levels" if axis.levels or axis.is_listed else "log" if axis.log else "linear",
            values=[value(params) for params in varied.values()],
            gaps=in_points(changes),
            low=in_points(changes - doubts),
            high=in_points(changes + doubts),
            chosen=value(base) if is_winner else None,
        )


def importance(space: Space, curves: Sequence[Curve]) -> dict[str, float]:
    """Each parameter's share of the variance along all the curves, largest first."""
    variances = dict.fromkeys(space.names, 0.0)
    for curve in curves:
        variances[curve.parameter] += float(np.var(curve.gaps))
    total = sum(variances.values()) or 1.0
    return {name: variance / total for name, variance in sorted(variances.items(), key=lambda item: -item[1])}


def _batches(candidates: Sequence[Candidate]) -> list[Batch]:
    """The pairs on which the same candidates ran make one batch."""
    on_pair: dict[int, list[Candidate]] = defaultdict(list)
    for candidate in candidates:
        for pair in candidate.costs:
            on_pair[pair].append(candidate)
    pairs_of: dict[tuple[Candidate, ...], list[int]] = defaultdict(list)
    for pair in sorted(on_pair):
        pairs_of[tuple(on_pair[pair])].append(pair)
    return [Batch(list(members), pairs) for members, pairs in pairs_of.items()]
