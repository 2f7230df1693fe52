"""Mixed-integer models built as sparse arrays."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from schedlab_instances.model.errors import InputError
from schedlab_instances.model.parameters import Parameter, Params
from schedlab_instances.model.schedule import Ints

MEMORY = Parameter("memory", "real", 2.0, "GiB that the model and its search may take", 0.001, 4096)
_BYTES_PER_NONZERO = 400  # HiGHS keeps several copies of the matrix through presolve and the root node


def require_memory(nonzeros: float, params: Params) -> None:
    """Refuse a model that would not fit, before it is built."""
    needed = nonzeros * _BYTES_PER_NONZERO / 2**30
    if needed > params["memory"]:
        raise InputError(
            f"the model would hold {nonzeros:,.0f} coefficients and take about {needed:,.1f} GiB, "
            f"more than memory = {params['memory']:g}; raise that parameter or use auto"
        )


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

    def load_into(self, highs: Any) -> None:
        for name, value in self._options.items():
            highs.setOptionValue(name, value)
        upper, cost, whole = np.hstack(self._columns)
        row_lower, row_upper = np.hstack(self._rows)
        rows, columns, values = (np.concatenate(part) for part in zip(*self._entries, strict=True))
        cells, cell_of = np.unique(columns * len(row_lower) + rows, return_inverse=True)
        starts = np.searchsorted(cells, np.arange(len(cost)) * len(row_lower))
        column_wise, minimise = 1, 1
        highs.passModel(
            *(len(cost), len(row_lower), len(cells), column_wise, minimise, 0.0),
            *(cost, np.zeros(len(cost)), upper, row_lower, row_upper),
            *(starts.astype(np.int32), (cells % len(row_lower)).astype(np.int32), np.bincount(cell_of, values)),
            whole.astype(np.int32),
        )


def _append(blocks: list[NDArray[Any]], shape: int | tuple[int, ...], *properties: ArrayLike) -> Ints:
    first = sum(block.shape[1] for block in blocks)
    blocks.append(np.array([np.broadcast_to(values, shape).ravel() for values in properties], float))
    return first + np.arange(blocks[-1].shape[1]).reshape(shape)
