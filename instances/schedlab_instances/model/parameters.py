"""Parameters of solvers and generators: declaration, validation and scaling with the instance size."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from schedlab_instances.model.errors import InputError, suggest

Params = Mapping[str, Any]
Kind = Literal["real", "integer", "size", "flag", "choice", "reals", "text"]

_SCALED_SIZE = re.compile(r"\s*(\d+\.?\d*|\.\d+)?\s*\*?\s*n\s*")
_LARGEST_INTEGER = 2**31 - 1
_NOUNS = {
    "real": "a number",
    "integer": "a whole number",
    "size": "a multiple of n such as '4n', or a whole number",
    "reals": "a non-empty list of numbers",
    "text": "text",
}


@dataclass(frozen=True)
class Parameter:
    """One setting of a solver, with the values that it accepts.

    Args:
        name: The keyword under which the solver gets it.
        kind: "real", "integer", "flag", "choice", "text", "reals" for a list of numbers, or "size" for a whole
            number that may be written as a multiple of the number of jobs, such as "4n".
        default: Its value where a spec gives none.
        help: A line for `schedlab solvers`.
        low: The least number allowed.
        high: The greatest number allowed.
        choices: The values of a "choice".
        earlier: For a parameter that is added to a solver with stored runs, the value at which the solver behaves
            as it did without it. Those runs then keep their identity.

    Example:
        >>> schedlab.Parameter("reach", "integer", 5, "how far a job may move", low=1).domain
        'a whole number of at least 1'
    """

    name: str
    kind: Kind
    default: Any
    help: str = ""
    low: float | None = None
    high: float | None = None
    choices: tuple[str, ...] = ()
    earlier: Any = None

    @property
    def domain(self) -> str:
        """The accepted values, in words."""
        if self.kind == "flag":
            return "true or false"
        if self.kind == "choice":
            return f"one of {', '.join(self.choices)}"
        noun = _NOUNS[self.kind]
        if self.low is not None and self.high is not None:
            return f"{noun} from {self.low:g} to {self.high:g}"
        if self.low is not None:
            return f"{noun} of at least {self.low:g}"
        return noun if self.high is None else f"{noun} of at most {self.high:g}"

    def validate(self, value: Any) -> Any:
        """The value in its one spelling, so that equal settings hash alike."""
        canonical = self._canonical(value)
        if canonical is None:
            raise InputError(f"parameter '{self.name}' must be {self.domain}, not {value!r}")
        return canonical

    def resolve(self, value: Any, n: int) -> Any:
        """A validated value for an instance of n jobs."""
        if self.kind != "size" or not isinstance(value, str):
            return value
        size = round(float(value.removesuffix("n")) * n)
        return int(min(max(size, self.low or 0), _LARGEST_INTEGER if self.high is None else self.high))

    def _canonical(self, value: Any) -> Any:
        match self.kind, value:
            case ("flag", bool()) | ("text", str()):
                return value
            case "choice", str() if value in self.choices:
                return value
            case "size", str() if scaled := _SCALED_SIZE.fullmatch(value):
                factor = float(scaled[1] or 1)
                return f"{factor:.12g}n" if 0 < factor <= _LARGEST_INTEGER else None
            case "reals", list() | tuple() if value and all(map(self._in_range, value)):
                return [float(item) for item in value]
            case "real" | "reals", _ if self._in_range(value):
                return float(value) if self.kind == "real" else [float(value)]
            case "integer" | "size", _ if self._in_range(value) and value == int(value):
                return int(value) if abs(value) <= _LARGEST_INTEGER else None
        return None

    def _in_range(self, value: Any) -> bool:
        if isinstance(value, bool) or not isinstance(value, int | float) or not abs(value) < 1e300:
            return False
        low = -math.inf if self.low is None else self.low
        high = math.inf if self.high is None else self.high
        return low <= value <= high


def configure(parameters: Sequence[Parameter], settings: Params) -> dict[str, Any]:
    """Every parameter's validated value: the setting if there is one, else the default."""
    names = [parameter.name for parameter in parameters]
    for name in settings:
        if name not in names:
            raise InputError(f"unknown parameter '{name}'; {suggest(name, names)}")
    return {p.name: p.validate(settings.get(p.name, p.default)) for p in parameters}


def resolve(parameters: Sequence[Parameter], configured: Params, n: int) -> dict[str, Any]:
    """Configured values with sizes such as "4n" worked out for n jobs."""
    return {p.name: p.resolve(configured[p.name], n) for p in parameters}


def default_params(parameters: Sequence[Parameter], n: int) -> dict[str, Any]:
    return resolve(parameters, configure(parameters, {}), n)
