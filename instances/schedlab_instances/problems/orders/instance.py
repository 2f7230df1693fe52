"""Customer orders on dedicated machines with setups; minimise total tardiness."""

from dataclasses import dataclass
from typing import ClassVar

from schedlab_instances.model.fields import declare
from schedlab_instances.model.instance import Instance
from schedlab_instances.model.schedule import Ints


@dataclass(frozen=True, eq=False, kw_only=True)
class OrdersInstance(Instance):
    """An order is complete when every machine has processed its part."""

    problem: ClassVar[str] = "orders"

    processing: Ints = declare("duration", "mn")
    setup: Ints = declare("duration", "mnn", default=0)  # [machine, predecessor, successor]
    due: Ints = declare("moment", signed=True)

    def duration(self, machine: int, job: int) -> int:
        return int(self.processing[machine, job])

    def setup_time(self, machine: int, previous: int | None, job: int) -> int:
        return 0 if previous is None else int(self.setup[machine, previous, job])

    def due_window(self, job: int) -> tuple[int | None, int]:
        return None, int(self.due[job])

    def job_value(self, job: int, completion: int) -> float:
        return max(0, completion - int(self.due[job]))
