"""The contract between a solver and the platform."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any, Generic, TypeVar

from schedlab_instances.model.instance import Instance
from schedlab_instances.model.parameters import Parameter, Params
from schedlab_instances.model.schedule import Schedule

InstanceT = TypeVar("InstanceT", bound=Instance)
AN_INSTANT = 1e-9  # the shortest time limit, which must be positive


class SolverError(RuntimeError):
    """A run ended without a result, for a cause that the message gives in full.

    Example:
        ```python
        try:
            schedlab.solve("jobs.json", "mine:solve")
        except schedlab.SolverError as error:
            print(error)  # mine:solve failed on jobs: ...
        ```
    """


class FanOut(Enum):
    """How one run can use several workers."""

    NONE = auto()
    RESTARTS = auto()  # `params["restarts"]` independent restarts
    LEARNING_RESTARTS = auto()  # the same, but the others wait for what restart 0 learns
    STREAMS = auto()  # under a time limit, one independent search per worker
    THREADS = auto()  # under a time limit, one search on `threads` threads of one process


@dataclass(frozen=True)
class Request(Generic[InstanceT]):
    """One run, or the part of it that `restarts` selects."""

    instance: InstanceT
    params: Params  # validated and resolved
    seed: int
    time_limit: float | None = None
    restarts: range | None = None
    learned: Any = None
    threads: int = 1  # for a solver that fans out as FanOut.THREADS
    common: Any = None  # what many parts need alike, and a worker is sent only once

    @property
    def stream(self) -> int:
        """The random stream of a solver that fans out as FanOut.STREAMS."""
        return self.restarts.start if self.restarts else 0


@dataclass(frozen=True)
class Outcome:
    """What a solver found. The platform checks the schedule and compares the objectives."""

    schedule: Schedule | None  # None only from an external program that reports a bare objective
    objective: float
    bound: float | None = None  # valid for the problem itself, not for a restriction of it
    optimal: bool = False
    trace: Sequence[tuple[float, float]] = ()  # (seconds, objective) at each improvement
    counters: Mapping[str, float] = field(default_factory=dict)
    learned: Any = None


@dataclass(frozen=True)
class Solver(Generic[InstanceT]):
    """A named algorithm for one problem."""

    problem: str
    name: str
    summary: str
    solve: Callable[[Request[InstanceT]], Outcome]
    parameters: tuple[Parameter, ...] = ()
    fan_out: FanOut = FanOut.NONE
    # Small instances whose runs reach every kernel that the given instance needs.
    rehearsals: Callable[[InstanceT], Sequence[InstanceT]] | None = None
    # A module's function that reaches the kernels which the rehearsals need last, so that both can compile at once.
    head_start: Callable[[], None] | None = None
    # Raises InputError if the instance is beyond the solver with these resolved parameters.
    admit: Callable[[InstanceT, Params], None] | None = None
    # Set for code outside this package; built-in solvers are versioned by their sources.
    version: str | None = None
    # Makes a `shared_proof.prover.Prover`. Such a solver takes a task of that package as `learned`.
    prover: Callable[[Request[InstanceT]], Any] | None = None
