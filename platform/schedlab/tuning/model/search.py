"""The model-based tuner: rounds of runs, each planned by a model of all the runs before it, or else replayed."""

from collections.abc import Iterator

from threadpoolctl import threadpool_limits

from schedlab.spec.keys.tune import Tune
from schedlab.spec.space import Space
from schedlab.tuning.decisions import Decisions, fingerprint
from schedlab.tuning.model.batches import Batch
from schedlab.tuning.model.planning import Planner
from schedlab.tuning.model.rounds import PlannedBatch, Round
from schedlab.tuning.trials import Candidate, Trials, missing_runs
from schedlab_instances.model.parameters import Params


class ModelSearch:
    def __init__(
        self, space: Space, settings: Tune, trials: Trials, decisions: Decisions, instances: int | None
    ) -> None:
        self._space, self._trials, self._decisions = space, trials, decisions
        self._planner = Planner(space, settings, trials, instances)
        self._rounds: list[Round] = []
        self._batches: list[Batch] = []
        self._known: dict[str, Candidate] = {}

    def leaders(self) -> Iterator[Candidate]:
        """The best candidate before each round; the last one is the winner."""
        history = self._decisions.task
        while True:
            planned = self._stored_round(history) or self._new_round(history)
            if leading := [self._trials.candidates[number - 1] for number in planned.leaders]:
                self._trials.note_step(len(self._rounds), leading)
                yield leading[0]
            if planned.phase == "end":
                return
            self._rounds.append(planned)
            batches = [self._entered(batch) for batch in planned.batches]
            self._batches += batches
            self._trials.run(list(dict.fromkeys(run for batch in batches for run in missing_runs(*batch))))
            runs = [(batch.candidates, batch.pairs) for batch in planned.batches]
            history = fingerprint(history, runs, [batch.costs().tolist() for batch in batches])

    def _stored_round(self, history: str) -> Round | None:
        """A tuning with a larger budget takes over all rounds of a smaller one, but not its ending."""
        total = self._trials.budget.total
        for decision in self._decisions.after(history):
            stored = Round.model_validate(decision)
            if stored.budget == total or (stored.budget < total and stored.phase != "end"):
                return stored
        return None

    def _new_round(self, history: str) -> Round:
        with threadpool_limits(1):  # the sums of several threads depend on their number, and workers need the cores
            planned = self._planner.next_round(self._rounds, self._batches)
        self._decisions.add(history, planned.model_dump())
        return planned

    def _entered(self, batch: PlannedBatch) -> Batch:
        return Batch([self._candidate({**self._space.defaults, **tuned}) for tuned in batch.candidates], batch.pairs)

    def _candidate(self, params: Params) -> Candidate:
        if repr(params) not in self._known:
            self._known[repr(params)] = Candidate(params, len(self._rounds))
            self._trials.enter([self._known[repr(params)]])
        return self._known[repr(params)]
