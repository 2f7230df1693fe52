"""The proof for weighted tardiness, as tasks for several workers."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from schedlab_instances.model.parameters import default_params
from schedlab_instances.problems.tardiness.instance import TardinessInstance
from schedlab_solvers.shared.clock import start_clock
from schedlab_solvers.shared.incumbent import cost_outcome, new_incumbent, offer
from schedlab_solvers.shared_proof.prover import Prover, exhaust
from schedlab_solvers.solver import Outcome, Request
from schedlab_solvers.tardiness.auto.heuristic import PARAMETERS, generations
from schedlab_solvers.tardiness.exact.branch import Branch
from schedlab_solvers.tardiness.exact.proof import FIRST_WIDE_PASS, LEADERS_SHARE, Proof
from schedlab_solvers.tardiness.exact.subproblem import Subproblem
from schedlab_solvers.tardiness.exact.tree import new_tree, split
from schedlab_solvers.tardiness.schedules import to_schedule, weighted_tardiness
from schedlab_solvers.time_network.best_first import BestFirst


class TardinessProver(Prover):
    branch_type, subproblem_type, first_width, search_share = Branch, Subproblem, FIRST_WIDE_PASS, 0.15
    proof: Proof

    def __init__(self, request: Request[TardinessInstance]) -> None:
        self._request, instance = request, request.instance
        self.best = best = new_incumbent(instance.n, start_clock(request.time_limit))
        by_due_date = instance.due.argsort(kind="stable")
        offer(best, by_due_date, weighted_tardiness(instance, by_due_date))
        self.proof = Proof(instance, best, request.params["memory"] * 2**30)
        self.step = self.proof.context.grid.step if self.proof.context else 0

    def search(self, seconds: float, number: int) -> None:
        params = default_params(PARAMETERS, self._request.instance.n)
        request = replace(self._request, params=params, time_limit=seconds, restarts=range(number, number + 1))
        for _ in generations(request, self.best._replace(clock=self.best.clock.within(seconds))):
            pass

    def prepare(self) -> tuple[float, Subproblem | None]:
        root = exhaust(self.proof.prepare(), self.best) if self.best.cost else None
        return -self.proof.bound, root

    def shrink(self, root: Subproblem) -> None:
        root.shrink()

    def split(self, root: Subproblem) -> Sequence[Branch] | None:
        return split(root)

    def tree(self, root: Subproblem) -> BestFirst[Branch]:
        return new_tree(root)

    def pass_share(self, tree_leads: bool) -> float:
        return 1 / LEADERS_SHARE if tree_leads else LEADERS_SHARE

    def outcome(self, bound: float | None, counters: Mapping[str, float]) -> Outcome:
        schedule = to_schedule(self._request.instance, self.best.sequence)
        return cost_outcome(schedule, self.best, None if bound is None else 0.0 - bound, **counters)
