"""One machine with setups; choose and sequence orders to maximise revenue."""

from dataclasses import dataclass
from typing import ClassVar

from schedlab_instances.model.fields import declare, require_order
from schedlab_instances.model.instance import Instance
from schedlab_instances.model.schedule import Floats, Ints


@dataclass(frozen=True, eq=False, kw_only=True)
class AcceptanceInstance(Instance):
    problem: ClassVar[str] = "acceptance"
    maximise: ClassVar[bool] = True
    jobs_are_optional: ClassVar[bool] = True

    processing: Ints = declare("duration")
    setup: Ints = declare("duration", "nn", default=0)  # [predecessor, successor]
    release: Ints = declare("moment", default=0)
    due: Ints = declare("moment", signed=True)
    deadline: Ints = declare("moment", signed=True)
    revenue: Floats = declare("money")
    weight: Floats = declare("rate")
    initial_setup: Ints = declare("duration", default=0)

    def __post_init__(self) -> None:
        super().__post_init__()
        require_order("due date", self.due, "deadline", self.deadline)

    def setup_time(self, machine: int, previous: int | None, job: int) -> int:
        return int(self.initial_setup[job] if previous is None else self.setup[previous, job])

    def availability(self, job: int) -> tuple[int, int | None]:
        return int(self.release[job]), int(self.deadline[job])

    def due_window(self, job: int) -> tuple[int | None, int]:
        return None, int(self.due[job])

    def job_value(self, job: int, completion: int) -> float:
        tardiness = max(0, completion - int(self.due[job]))
        return max(0.0, float(self.revenue[job]) - float(self.weight[job]) * tardiness)
