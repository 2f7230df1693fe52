"""The errors that users see as a message, never as a traceback."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches


class InputError(ValueError):
    """Bad input or usage. The message names the file, the place and the cause.

    Example:
        ```python
        try:
            schedlab.read("jobs.csv")
        except schedlab.InputError as error:
            print(error)  # jobs.csv: no such file
        ```
    """


class FieldError(InputError):
    """A bad value of one job. Readers catch it to say on which line or in which cell it stood."""

    def __init__(self, field: str, job: int, cause: str) -> None:
        super().__init__(f"{field} of job {job + 1} {cause}")
        self.field, self.job, self.cause = field, job, cause


class InfeasibleScheduleError(ValueError):
    """A schedule breaks a rule of its problem.

    Example:
        ```python
        try:
            schedlab.check("jobs.json", "plan.json")
        except schedlab.InfeasibleScheduleError as error:
            print(error)  # job 3 is scheduled twice
        ```
    """


def suggest(name: str, known: Iterable[str]) -> str:
    """The end of an "unknown name" message: the near name, or else all of them."""
    names = sorted(known)
    if near := get_close_matches(name, names, n=1):
        return f"did you mean '{near[0]}'?"
    return f"choose from: {', '.join(names)}" if names else "none is accepted"


@contextmanager
def located(place: object) -> Iterator[None]:
    """Put `place` in front of the message of any InputError raised in the block."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
