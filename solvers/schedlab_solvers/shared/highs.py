"""Running HiGHS on one thread, under a time limit that holds.

HiGHS looks at its clock rarely in presolve and at the root, and can overrun by minutes. So the model is
built and solved in a forked child, which reports as it goes and is ended at the deadline.
"""

import math
import os
import signal
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import suppress
from multiprocessing import Pipe
from multiprocessing.connection import Connection
from typing import Any, NamedTuple

import highspy
import numpy as np

from schedlab_instances.model.schedule import Floats, Ints
from schedlab_solvers.shared.clock import Clock
from schedlab_solvers.shared.linear_model import LinearModel
from schedlab_solvers.solver import SolverError

# Returns the model, and the function that reads a sequence from its variables' values.
Formulation = Callable[[], tuple[LinearModel, Callable[[Floats], Ints]]]
_POLL_SECONDS = 0.02


class Progress(NamedTuple):
    bound: float  # on the model's minimum
    sequence: Ints | None = None
    error: str | None = None


def run_highs(formulate: Formulation, seed: int, clock: Clock) -> Iterator[Progress]:
    """Each better bound and each better solution, until HiGHS ends or the clock runs out."""
    ours, theirs = Pipe()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)  # the child uses none of the parent's threads
        child = os.fork()
    if child == 0:
        ours.close()
        _serve(formulate, seed, clock, theirs)
    theirs.close()
    try:
        while ours.poll(min(_POLL_SECONDS, clock.remaining)) or clock.remaining:
            if ours.poll():
                progress = ours.recv()
                if progress is None:
                    return
                if progress.error:
                    raise SolverError(f"HiGHS failed: {progress.error}")
                yield progress
    except EOFError:
        raise SolverError("HiGHS died, perhaps for lack of memory") from None
    finally:
        ours.close()
        os.kill(child, signal.SIGKILL)
        # A large child takes a while to give its memory back; the time limit does not wait for that.
        reaper = threading.Thread(target=_reap, args=(child,), daemon=True)
        reaper.start()
        reaper.join(_POLL_SECONDS)


def _reap(child: int) -> None:
    with suppress(ChildProcessError):
        os.waitpid(child, 0)


def _serve(formulate: Formulation, seed: int, clock: Clock, parent: Connection) -> None:
    try:
        threading.Thread(target=_die_with, args=(parent,), daemon=True).start()
        _solve(formulate, seed, clock, parent.send)
        parent.send(None)
    except Exception as error:
        parent.send(Progress(-math.inf, error=repr(error)))
    finally:
        os._exit(0)


def _die_with(parent: Connection) -> None:
    parent.poll(None)  # the parent never writes, so this returns when it is gone
    os._exit(0)


def _solve(formulate: Formulation, seed: int, clock: Clock, report: Callable[[Progress], None]) -> None:
    model, decode = formulate()
    highs = highspy.Highs()
    options = {"output_flag": False, "threads": 1, "random_seed": seed % 2**31, "mip_rel_gap": 0.0}
    for name, value in options.items():
        highs.setOptionValue(name, value)
    model.load_into(highs)
    highs.setOptionValue("time_limit", max(0.0, clock.remaining - _POLL_SECONDS))
    highest = -math.inf

    def on_bound(event: Any) -> None:
        nonlocal highest
        if event.data_out.mip_dual_bound > highest:
            highest = event.data_out.mip_dual_bound
            report(Progress(highest))

    highs.cbMipInterrupt += on_bound
    highs.cbMipImprovingSolution += lambda event: report(
        Progress(highest, decode(np.array(event.data_out.mip_solution)))
    )
    highs.run()
    status, solution = highs.getModelStatus(), highs.getSolution()
    if status not in (highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kTimeLimit):
        raise SolverError(highs.modelStatusToString(status))
    sequence = decode(np.array(solution.col_value)) if solution.value_valid else None
    report(Progress(max(highest, highs.getInfo().mip_dual_bound), sequence))
