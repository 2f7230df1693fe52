"""Mixed-integer models built as sparse arrays, in units that HiGHS's absolute tolerances suit."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from schedlab_instances.model.errors import InputError
from schedlab_instances.model.parameters import Parameter, Params
from schedlab_instances.model.schedule import Floats, Ints

MEMORY = Parameter("memory", "real", 2.0, "GiB that the model and its search may take", 0.001, 4096)
_BYTES_PER_NONZERO = 400  # HiGHS keeps several copies of the matrix through presolve and the root node
# HiGHS counts a number within 10⁻⁶ of a whole one as whole. Times this many ticks, that is still far less than a tick.
_MOST_TICKS = 50_000
_ABSOLUTE_DOUBT, _RELATIVE_DOUBT = 1e-4, 1e-9  # a hundred times HiGHS's tolerance, and its rounding in long sums
_DOUBT_IN_ROUNDING = 0.01  # rounding up would turn a small error into a whole unit


def require_memory(nonzeros: float, params: Params) -> None:
    """Refuse a model that would not fit, before it is built."""
    needed = nonzeros * _BYTES_PER_NONZERO / 2**30
    if needed > params["memory"]:
        raise InputError(
            f"the model would hold {nonzeros:,.0f} coefficients and take about {needed:,.1f} GiB, "
            f"more than memory = {params['memory']:g}; raise that parameter or use auto"
        )


def tick_for(horizon: int, *times: Ints) -> int:
    """The unit of time for a model that reaches up to `horizon`.

    That is the common divisor of `times`, or the least multiple of it that keeps the model's numbers small.
    """
    divisor = math.gcd(*(int(np.gcd.reduce(array, axis=None)) for array in times)) or 1
    return divisor * max(1, math.ceil(horizon / divisor / _MOST_TICKS))


class Objective(NamedTuple):
    """A value x of the model's objective stands for the cost `offset` + x × `unit`."""

    unit: float
    offset: float = 0
    is_whole: bool = False  # the model's optimum is a whole number

    def safe_bound(self, reported: float) -> float:
        """The bound on the cost that follows from one that HiGHS reports, less what its tolerances leave open."""
        if not math.isfinite(reported):
            return reported
        safe = reported - _ABSOLUTE_DOUBT - _RELATIVE_DOUBT * abs(reported)
        return self.offset + (math.ceil(safe - _DOUBT_IN_ROUNDING) if self.is_whole else safe) * self.unit


class Formulated(NamedTuple):
    """Every schedule is a solution of the model, and its objective there is at most its true cost."""

    model: "LinearModel"
    objective: Objective
    choices: Ints  # the binary variables that fix a schedule
    sequence: Callable[[Floats], Ints]  # reads that schedule from the values of all variables


class LinearModel:
    """Minimise cost · x. Variables and rows are added in blocks, and are known by arrays of indices."""

    def __init__(self, **highs_options: str) -> None:
        self._options = highs_options
        self._columns: list[NDArray[Any]] = []
        self._rows: list[NDArray[Any]] = []
        self._entries: list[list[NDArray[Any]]] = []

    def variables(
        self, shape: int | tuple[int, ...], upper: ArrayLike = math.inf, cost: ArrayLike = 0, whole: bool = False
    ) -> Ints:
        """Non-negative variables."""
        return _append(self._columns, shape, upper, cost, whole)

    def rows(self, shape: int | tuple[int, ...], lower: ArrayLike = -math.inf, upper: ArrayLike = math.inf) -> Ints:
        return _append(self._rows, shape, lower, upper)

    def add(self, rows: ArrayLike, variables: ArrayLike, coefficients: ArrayLike = 1) -> None:
        """Add terms to rows. The three arguments broadcast against each other, and repeated terms add up."""
        entries = [array.ravel() for array in np.broadcast_arrays(rows, variables, coefficients)]
        self._entries.append([array[entries[2] != 0] for array in entries])

    def exclude(self, choices: Ints, chosen: Ints) -> None:
        """Forbid the solution in which, of the binary variables `choices`, just those in `chosen` are 1."""
        differs = self.rows(1, upper=len(chosen) - 1)
        self.add(differs, choices.ravel(), np.where(np.isin(choices.ravel(), chosen), 1, -1))

    def load_into(self, highs: Any) -> None:
        for name, value in self._options.items():
            highs.setOptionValue(name, value)
        upper, cost, whole = np.hstack(self._columns)
        row_lower, row_upper = np.hstack(self._rows)
        rows, columns, values = (np.concatenate(part) for part in zip(*self._entries, strict=True))
        cells, cell_of = np.unique(columns * len(row_lower) + rows, return_inverse=True)
        starts = np.searchsorted(cells, np.arange(len(cost)) * len(row_lower))
        sizes = (len(cost), len(row_lower), len(cells))
        column_wise, minimise, offset = 1, 1, 0.0
        limits = (np.zeros(len(cost)), upper, row_lower, row_upper)
        matrix = (starts.astype(np.int32), (cells % len(row_lower)).astype(np.int32), np.bincount(cell_of, values))
        highs.passModel(*sizes, column_wise, minimise, offset, cost, *limits, *matrix, whole.astype(np.int32))


def _append(blocks: list[NDArray[Any]], shape: int | tuple[int, ...], *properties: ArrayLike) -> Ints:
    first = sum(block.shape[1] for block in blocks)
    blocks.append(np.array([np.broadcast_to(values, shape).ravel() for values in properties], float))
    return first + np.arange(blocks[-1].shape[1]).reshape(shape)
