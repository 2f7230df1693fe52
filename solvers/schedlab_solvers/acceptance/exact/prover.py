"""The proof for order acceptance, as tasks for several workers."""

from collections.abc import Mapping, Sequence

from schedlab_instances.problems.acceptance.instance import AcceptanceInstance
from schedlab_solvers.acceptance.annealing.annealer import Annealer
from schedlab_solvers.acceptance.common.packing import pack
from schedlab_solvers.acceptance.common.run import Findings, Run, new_best, outcome_of
from schedlab_solvers.acceptance.exact.branch import Branch
from schedlab_solvers.acceptance.exact.branching import split
from schedlab_solvers.acceptance.exact.proof import WIDE, Proof, grid_for, new_proof, pass_share
from schedlab_solvers.acceptance.exact.subproblem import Subproblem
from schedlab_solvers.acceptance.exact.tree import new_tree
from schedlab_solvers.shared.clock import start_clock
from schedlab_solvers.shared.rng import new_stream
from schedlab_solvers.shared_proof.prover import Prover, exhaust
from schedlab_solvers.solver import Outcome, Request
from schedlab_solvers.time_network.best_first import BestFirst


class AcceptanceProver(Prover):
    branch_type, subproblem_type, first_width = Branch, Subproblem, WIDE
    proof: Proof

    def __init__(self, request: Request[AcceptanceInstance]) -> None:
        self._request, self.best = request, new_best(request.instance.n, start_clock(request.time_limit))
        untimed = start_clock(None)  # all processes must agree on the grid
        packed = pack(request.instance, untimed)
        assert packed
        self._packed, self.tolerance = packed, packed.tolerance
        run = Run(request, packed.orders, self.best, packed.tolerance)
        grid = grid_for(run._replace(best=self.best._replace(clock=untimed)))
        self.proof, self.step = new_proof(run, grid), grid.step if grid else 0
        self.search_share = request.params["annealing"] / (1 - request.params["annealing"])

    def search(self, seconds: float, number: int) -> None:
        best = self.best._replace(clock=self.best.clock.within(seconds))
        annealer = Annealer(self._packed.orders, best, new_stream(self._request.seed, number))
        while best.clock.remaining:
            annealer.cycle()

    def prepare(self) -> tuple[float, Subproblem | None]:
        root = exhaust(self.proof.prepare(), self.best)
        return self.proof.bound, root

    def shrink(self, root: Subproblem) -> None:
        root.fix_arcs_and_orders()

    def split(self, root: Subproblem) -> Sequence[Branch] | None:
        return split(root)

    def tree(self, root: Subproblem) -> BestFirst[Branch]:
        return new_tree(root)

    def pass_share(self, tree_leads: bool) -> float:
        return pass_share(tree_leads)

    def outcome(self, bound: float | None, counters: Mapping[str, float]) -> Outcome:
        return outcome_of(self._request.instance, self._packed, self.best, Findings(bound, counters))
