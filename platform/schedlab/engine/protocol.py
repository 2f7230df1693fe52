"""What the driver and a worker tell each other. One exchange is always under way for each worker."""

from typing import Any, NamedTuple

from schedlab.runs.execution import Attempt, Part


class Task(NamedTuple):
    ticket: int
    subject: int  # these three are keys of shared objects
    source: int
    setting: int
    seed: int
    part: Part | None  # its `common` is such a key too


class Order(NamedTuple):
    tasks: list[Task]
    shared: dict[int, Any]  # unless the worker has them: it keeps all sources, and the rest of its last tasks
    period: float  # the seconds for which finished runs may wait on the worker


class Reply(NamedTuple):
    finished: list[int]  # tickets, in the order of `rows`
    rows: bytes  # one Arrow record batch
    parts: dict[int, Attempt]
    returned: list[int]  # not begun, and stuck behind a long run
    fault: str | None  # how the run in hand broke a limit; the worker must be replaced
    seconds_per_run: float | None
    compiling: bool
    preparing: bool
