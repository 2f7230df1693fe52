"""One machine with setups; minimise total weighted tardiness."""

from dataclasses import dataclass
from typing import ClassVar

from schedlab_instances.model.fields import declare
from schedlab_instances.model.instance import Instance
from schedlab_instances.model.schedule import Ints


@dataclass(frozen=True, eq=False, kw_only=True)
class TardinessInstance(Instance):
    problem: ClassVar[str] = "tardiness"

    processing: Ints = declare("duration")
    setup: Ints = declare("duration", "nn", default=0)  # [predecessor, successor]
    due: Ints = declare("moment", signed=True)
    weight: Ints = declare("weight", default=1)
    initial_setup: Ints = declare("duration", default=0)

    def setup_time(self, machine: int, previous: int | None, job: int) -> int:
        return int(self.initial_setup[job] if previous is None else self.setup[previous, job])

    def due_window(self, job: int) -> tuple[int | None, int]:
        return None, int(self.due[job])

    def job_value(self, job: int, completion: int) -> float:
        return int(self.weight[job]) * max(0, completion - int(self.due[job]))
