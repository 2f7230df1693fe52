"""The declaration of an instance's arrays. Validation, JSON, tables and scaling all follow from it."""

import dataclasses
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from schedlab_instances.model.errors import FieldError, InputError
from schedlab_instances.model.limits import MAX_MAGNITUDE

# A "moment" is a point in time and a "duration" a span. A "weight" is a whole-number cost per unit of time,
# a "rate" a real one, and "money" a real amount.
Role = Literal["moment", "duration", "weight", "rate", "money"]


@dataclass(frozen=True)
class Field:
    role: Role
    shape: str = "n"  # one letter per axis: m for machines, n for jobs
    default: int | None = None
    signed: bool = False

    @property
    def is_time(self) -> bool:
        return self.role in ("moment", "duration")

    @property
    def is_real(self) -> bool:
        return self.role in ("rate", "money")

    def array(self, name: str, values: Any, sizes: dict[str, int]) -> NDArray[Any]:
        """`values` as a checked, read-only array of its own."""
        shape = tuple(sizes[axis] for axis in self.shape)
        if values is None:
            values = np.full(shape, self.default)
        array = np.asarray(values)
        if array.shape != shape:
            wanted, found = (" × ".join(map(str, sides)) or "1" for sides in (shape, array.shape))
            raise InputError(f"{name} must hold {wanted} numbers, not {found}")
        self._refuse(name, array, ~(abs(array) <= MAX_MAGNITUDE), f"beyond the limit of {MAX_MAGNITUDE:.0e}")
        if not self.signed:
            self._refuse(name, array, array < 0, "negative")
        checked = array.astype(np.float64 if self.is_real else np.int64, order="C")
        if array.dtype.kind == "f":
            self._refuse(name, array, checked != array, "not a whole number")
        if self.shape.endswith("nn"):
            checked[..., range(sizes["n"]), range(sizes["n"])] = 0  # no job follows itself
        checked.flags.writeable = False
        return checked

    def _refuse(self, name: str, array: NDArray[Any], wrong: NDArray[Any], cause: str) -> None:
        if not wrong.any():
            return
        index = [int(axis) for axis in np.argwhere(wrong)[0]]
        cause = f"is {cause}: {array[tuple(index)]}"
        if self.shape.startswith("m"):
            cause = f"on machine {index[0] + 1} {cause}"
        if self.shape.endswith("nn"):
            raise InputError(f"{name} from job {index[-2] + 1} to job {index[-1] + 1} {cause}")
        raise FieldError(name, index[-1], cause)


def declare(role: Role, shape: str = "n", *, default: int | None = None, signed: bool = False) -> Any:
    """A dataclass field for one array. With a default, the array may be left out."""
    metadata = {"field": Field(role, shape, default, signed)}
    if default is None:
        return dataclasses.field(metadata=metadata)
    return dataclasses.field(default=None, metadata=metadata)


def require_order(early_name: str, early: NDArray[Any], late_name: str, late: NDArray[Any]) -> None:
    if (wrong := np.flatnonzero(late < early)).size:
        raise FieldError(late_name, int(wrong[0]), f"is before its {early_name}")
