"""`solve`: one run, on this core or spread over workers."""

import sys
import threading
from collections.abc import Callable, Mapping
from contextlib import redirect_stdout
from functools import partial
from pathlib import Path
from typing import Any

from schedlab.engine.resources import Resources
from schedlab.interrupts import interrupting_once
from schedlab.messages import COMPILING, say, warn
from schedlab.plugins.finding import live_source
from schedlab.plugins.functions.seeding import keeping_global_generators
from schedlab.plugins.outcome import WARNING
from schedlab.runs.execution import Attempt, attempt, request_for
from schedlab.runs.run import Configuration, Limits, Run, Subject
from schedlab.runs.status import status_of
from schedlab.single.loading import read
from schedlab.single.solution import Solution
from schedlab_instances.model.errors import InputError
from schedlab_instances.model.named_instance import NamedInstance
from schedlab_solvers.fan_out import stages, with_threads
from schedlab_solvers.shared.clock import interrupting
from schedlab_solvers.solver import Request, Solver, SolverError


def solve(
    instance: str | Path | NamedInstance,
    solver: str | Callable[..., Any] = "auto",
    *,
    seed: int = 1,
    time_limit: float | None = None,
    params: Mapping[str, Any] | None = None,
    workers: int | None = None,
    address: str | None = None,
    checkpoint: str | Path | None = None,
) -> Solution:
    """Solve one instance.

    Args:
        instance: A file, or what `read` or `generate` returned.
        solver: A built-in solver's name, `module:function`, or a function of your own.
        seed: The seed of the run.
        time_limit: Wall seconds of the search, compilation excluded.
        params: Values for the solver's parameters, by name.
        workers: The cores for a built-in solver. Under a time limit, `auto` searches on this many threads or
            processes. The restarts of the papers' solvers go to as many processes, and `exact` shares its proof among
            them. By default one, or all those of a cluster.
        address: A Ray cluster to run on, as HOST:PORT.
        checkpoint: A file in which `exact` keeps its progress, and from which it goes on if the file exists.

    Returns:
        The checked schedule with its objective.

    Raises:
        InputError: If the file, the solver or a parameter is wrong.
        SolverError: If the run fails.

    Example:
        >>> instance = schedlab.generate("tardiness", 8)
        >>> schedlab.solve(instance, lambda instance: instance.due.argsort()).status
        'feasible'
    """
    resources = Resources(1 if workers is None and address is None else workers, address)
    named = instance if isinstance(instance, NamedInstance) else read(instance)
    source, subject = live_source(named.instance.problem, solver), Subject.of(named)
    configuration = Configuration.of(source, source.load(), params or {}, time_limit)
    configuration.admit(subject)
    run = configuration.run(subject, seed)
    with interrupting_once():
        result = _execute(configuration.solver, run, resources, None if checkpoint is None else Path(checkpoint))
    outcome, objective = result.outcome, named.units.objective
    if outcome is None or outcome.schedule is None:
        raise SolverError(f"{source.name} failed on {named.name}: {result.cause(named) or 'it gave no schedule'}")
    for name in outcome.counters:
        if name.startswith(WARNING):
            warn(name.removeprefix(WARNING))
    return Solution(
        named.instance.problem,
        named.name,
        source.name,
        objective(outcome.objective),
        None if outcome.bound is None else objective(outcome.bound),
        status_of(outcome),
        result.seconds or 0.0,
        {name: value for name, value in outcome.counters.items() if not name.startswith(WARNING)},
        [(seconds, objective(value)) for seconds, value in outcome.trace],
        named,
        outcome.schedule,
    )


def _execute(solver: Solver[Any], run: Run, resources: Resources, checkpoint: Path | None) -> Attempt:
    if checkpoint and not solver.prover:
        raise InputError(f"{solver.name} keeps no checkpoint; only the solver exact does")
    if solver.prover and (checkpoint or resources.address or resources.local_workers > 1):
        from schedlab.single.sharing import prove

        return prove(run, resources, checkpoint, partial(_here, solver))
    if resources.address or stages(solver, request_for(run), resources.local_workers):
        return _on_workers(run, resources)
    return _here(solver, with_threads(solver, request_for(run), resources.local_workers))


def _here(solver: Solver[Any], request: Request[Any]) -> Attempt:
    """In a thread, because compiled code cannot be interrupted in the main one."""
    results: list[Attempt] = []
    ended = threading.Event()

    def work() -> None:
        try:
            results.append(attempt(solver, request, lambda: say(COMPILING)))
        finally:
            ended.set()

    with redirect_stdout(sys.stderr), keeping_global_generators():
        threading.Thread(target=work, daemon=True).start()
        try:
            ended.wait()
        except KeyboardInterrupt:
            with interrupting():
                ended.wait(0.5)
            raise
    return results[0]


def _on_workers(run: Run, resources: Resources) -> Attempt:
    from schedlab.engine.opening import open_dispatcher
    from schedlab.engine.split_run import SplitRun

    with open_dispatcher(resources, Limits(retries=0)) as dispatcher:
        return dispatcher.execute_one(SplitRun(run, resources.workers or dispatcher.cores()))
