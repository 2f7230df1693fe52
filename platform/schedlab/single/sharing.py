"""A proof that several workers share, or that is kept in a checkpoint."""

from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from schedlab.engine.opening import open_dispatcher
from schedlab.engine.resources import Resources
from schedlab.engine.shared_run import SharedRun
from schedlab.messages import COMPILING, counted, say
from schedlab.runs.execution import Attempt, request_for
from schedlab.runs.run import Limits, Run
from schedlab.single.checkpoint import Checkpoint
from schedlab_solvers.compilation import warm_up
from schedlab_solvers.shared_proof.ledger import Ledger, Progress
from schedlab_solvers.solver import Request

_RETRIES = 3  # of a task whose worker dies


def prove(run: Run, resources: Resources, file: Path | None, here: Callable[[Request[Any]], Attempt]) -> Attempt:
    """`here` runs a request in this process."""
    solver, request = run.source.load(), request_for(run)
    assert solver.prover
    warm_up(solver, request.instance, lambda: say(COMPILING))
    checkpoint = Checkpoint(file, run, solver.prover(request)) if file else None
    progress = checkpoint.load() if checkpoint else None
    if progress:
        say(f"Going on from {file}, with {counted(len(progress.branches), 'open subproblem')}.")

    def save(latest: Progress) -> None:
        if checkpoint:
            checkpoint.save(latest)

    with ExitStack() as stack:
        is_alone = resources.is_local and resources.workers == 1
        dispatcher = None if is_alone else stack.enter_context(open_dispatcher(resources, Limits(retries=_RETRIES)))
        workers = dispatcher.muster(run, resources.workers) if dispatcher else 1
        ledger = Ledger(solver.prover(request), request.params["memory"] * 2**30, progress)  # starts the clock
        shared = SharedRun(run, ledger, workers, save)
        if not progress:
            save(shared.progress)  # a file that cannot be written should cost no work
        stack.callback(lambda: save(shared.progress))
        return dispatcher.execute_one(shared) if dispatcher else _one_by_one(shared, here)


def _one_by_one(shared: SharedRun, here: Callable[[Request[Any]], Attempt]) -> Attempt:
    result: Attempt | list[Any] = shared.first_jobs()
    while not isinstance(result, Attempt):
        (job,) = result
        result = shared.accept(job, here(request_for(job.run, job.part)))
    return result
