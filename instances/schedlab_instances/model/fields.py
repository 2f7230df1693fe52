"""The declaration of an instance's arrays. Validation, JSON, tables and scaling all follow from it."""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from schedlab_instances.model.errors import FieldError, InputError, suggest
from schedlab_instances.model.limits import MAX_MAGNITUDE, NEVER
from schedlab_instances.model.working_time import WorkingTime

# A "moment" is a point in time and a "duration" a span. A "weight" is a whole-number cost per unit of time,
# a "rate" a real one, and "money" a real amount. An "index" counts from 0, and a "mix" weighs an objective's terms.
Role = Literal["moment", "duration", "weight", "rate", "money", "index", "mix"]


@dataclass(frozen=True)
class Field:
    role: Role
    shape: str = "n"  # one letter per axis: m for machines, n for jobs, and any other for a length that is free
    default: int | None = None
    signed: bool = False
    nullable: bool = False  # an entry may be None, which is stored as NEVER
    optional: bool = False  # the array may be left out, and then nothing is stored

    @property
    def is_time(self) -> bool:
        return self.role in ("moment", "duration")

    @property
    def is_real(self) -> bool:
        return self.role in ("rate", "money")

    def regular(self, name: str, values: Any) -> Any:
        """What a file holds, as lists of equal lengths."""
        return values

    def plain(self, array: NDArray[Any]) -> Any:
        """The array as a file holds it."""
        return np.where(array == NEVER, None, array).tolist() if self.nullable else array.tolist()  # type: ignore[call-overload]

    def array(self, name: str, values: Any, sizes: dict[str, int]) -> NDArray[Any]:
        """`values` as a checked, read-only array of its own."""
        if values is None:
            values = np.full([sizes.get(axis, 0) for axis in self.shape], self.default)
        array = np.asarray(self.regular(name, values))
        if self.nullable and array.dtype == object:
            array = np.nan_to_num(array.astype(float), nan=NEVER)
        free = dict(zip(self.shape, array.shape, strict=False))
        shape = tuple(sizes.get(axis, free.get(axis, 0)) for axis in self.shape)
        if array.shape != shape:
            wanted, found = (" × ".join(map(str, sides)) or "1" for sides in (shape, array.shape))
            raise InputError(f"{name} must hold {wanted} numbers, not {found}")
        within = (abs(array) <= MAX_MAGNITUDE) | (array == NEVER if self.nullable else False)
        self._refuse(name, array, ~within, f"beyond the limit of {MAX_MAGNITUDE:.0e}")
        if not self.signed:
            self._refuse(name, array, array < 0, "negative")
        with np.errstate(invalid="ignore"):  # the diagonal may hold anything
            checked = array.astype(np.float64 if self.is_real else np.int64, order="C")
        if array.dtype.kind == "f":
            self._refuse(name, array, checked != array, "not a whole number")
        self._clear_diagonal(checked)
        checked.flags.writeable = False
        return checked

    def _clear_diagonal(self, array: NDArray[Any]) -> None:
        if self.shape.endswith("nn"):  # no job follows itself
            jobs = range(array.shape[-1])
            array[..., jobs, jobs] = 0

    def _refuse(self, name: str, array: NDArray[Any], wrong: NDArray[Any], cause: str) -> None:
        self._clear_diagonal(wrong)
        if not wrong.any():
            return
        index = [int(axis) for axis in np.argwhere(wrong)[0]]
        cause = f"is {cause}: {array[tuple(index)]}"
        if not self.shape.endswith("n"):
            raise InputError(f"{name}{''.join(f'[{at}]' for at in index)} {cause}")
        if self.shape.startswith("m"):
            cause = f"on machine {index[0] + 1} {cause}"
        if self.shape.endswith("nn"):
            raise InputError(f"{name} from job {index[-2] + 1} to job {index[-1] + 1} {cause}")
        raise FieldError(name, index[-1], cause)


@dataclass(frozen=True)
class Spans(Field):
    """Any number of [start, end] pairs for each machine: merged, sorted, and padded with NEVER to one length."""

    role: Role = "moment"
    shape: str = "mbe"
    default: int | None = NEVER
    nullable: bool = True

    def regular(self, name: str, values: Any) -> Any:
        merged = []
        for machine, spans in enumerate(values.tolist() if isinstance(values, np.ndarray) else values):
            for index, span in enumerate(spans):
                if len(span) != 2 or (None not in span and span[1] < span[0]):
                    raise InputError(f"{name}[{machine}][{index}] must be a start and an end that is not before it")
            merged.append(WorkingTime(span for span in spans if None not in span).breaks)
        padded = np.full((len(merged), max(map(len, merged), default=0), 2), None)
        for machine, spans in enumerate(merged):
            padded[machine, : len(spans)] = np.array(spans, object).reshape(-1, 2)
        return padded

    def plain(self, array: NDArray[Any]) -> Any:
        return [spans[spans[:, 0] != NEVER].tolist() for spans in array]


@dataclass(frozen=True)
class Mix(Field):
    """The weights of an objective's terms. A file names those that count."""

    role: Role = "mix"
    shape: str = "t"
    optional: bool = True
    terms: tuple[str, ...] = ()
    weighted: tuple[str, ...] = ()  # the terms that hold the jobs' weights, and so scale with them

    def regular(self, name: str, values: Any) -> Any:
        if isinstance(values, Mapping):
            for term in values:
                if term not in self.terms:
                    raise InputError(f"{name}: unknown term '{term}'; {suggest(term, self.terms)}")
            values = [values.get(term, 0) for term in self.terms]
        if isinstance(values, str) or len(values) != len(self.terms) or not any(values):
            raise InputError(f"{name} must give a positive weight to at least one of {', '.join(self.terms)}")
        return values

    def plain(self, array: NDArray[Any]) -> Any:
        return {term: weight for term, weight in zip(self.terms, array.tolist(), strict=True) if weight}


def declare(role: Role | Field, shape: str = "n", **traits: Any) -> Any:
    """A dataclass field for one array, from a Field or its arguments. With a default, the array may be left out."""
    field = role if isinstance(role, Field) else Field(role, shape, **traits)
    if field.optional:  # a factory leaves no class attribute that would hide the array's absence
        return dataclasses.field(default_factory=lambda: None, repr=False, metadata={"field": field})
    if field.default is None:
        return dataclasses.field(metadata={"field": field})
    return dataclasses.field(default=None, metadata={"field": field})


def require_order(early_name: str, early: NDArray[Any], late_name: str, late: NDArray[Any]) -> None:
    if (wrong := np.flatnonzero(late < early)).size:
        raise FieldError(late_name, int(wrong[0]), f"is before its {early_name}")
