"""The tuners by name."""

from collections.abc import Iterator

from schedlab.spec.keys.tune import Tune
from schedlab.spec.space import Space
from schedlab.tuning.decisions import Decisions
from schedlab.tuning.racing.iterated import IteratedRace
from schedlab.tuning.trials import Candidate, Trials


def leaders(
    space: Space, settings: Tune, trials: Trials, decisions: Decisions | None = None, instances: int | None = None
) -> Iterator[Candidate]:
    """Spend the budget. Yields the best candidate from time to time, and at last the winner."""
    decisions = Decisions() if decisions is None else decisions
    if settings.method == "racing":
        return IteratedRace(space, settings, trials).leaders(racing_budgets(decisions, trials.budget.total))
    from schedlab.tuning.model.search import ModelSearch  # scikit-learn takes a second to load

    return ModelSearch(space, settings, trials, decisions, instances).leaders()


def racing_budgets(decisions: Decisions, total: float) -> list[float]:
    """The rising budgets through which a racing has come to `total`. It replays each in turn."""
    histories: list[list[float]] = [decision["budgets"] for decision in decisions.after(decisions.task)]
    for budgets in histories:
        if budgets[-1] == total:
            return budgets
    smaller = [budgets for budgets in histories if budgets[-1] < total]
    budgets = [*max(smaller, key=lambda budgets: budgets[-1], default=[]), total]
    decisions.add(decisions.task, {"budget": total, "budgets": budgets})
    return budgets
