"""One machine with setups and idle time; minimise weighted earliness and tardiness."""

import heapq
from dataclasses import dataclass
from itertools import accumulate
from typing import ClassVar

from schedlab_instances.model.fields import declare, require_order
from schedlab_instances.model.instance import Instance
from schedlab_instances.model.schedule import Ints


@dataclass(frozen=True, eq=False, kw_only=True)
class DueWindowsInstance(Instance):
    problem: ClassVar[str] = "due-windows"

    processing: Ints = declare("duration")
    setup: Ints = declare("duration", "nn", default=0)  # [predecessor, successor]
    window_start: Ints = declare("moment", signed=True)
    window_end: Ints = declare("moment", signed=True)
    earliness_weight: Ints = declare("weight", default=1)
    tardiness_weight: Ints = declare("weight", default=1)

    def __post_init__(self) -> None:
        super().__post_init__()
        require_order("window_start", self.window_start, "window_end", self.window_end)

    def due_window(self, job: int) -> tuple[int | None, int]:
        return int(self.window_start[job]), int(self.window_end[job])

    def job_value(self, job: int, completion: int) -> float:
        early = max(0, int(self.window_start[job]) - completion)
        late = max(0, completion - int(self.window_end[job]))
        return int(self.earliness_weight[job]) * early + int(self.tardiness_weight[job]) * late

    def best_timing(self, machine: int, sequence: list[int]) -> list[tuple[int, int]]:
        """Chooses the total idle time before each job, which never decreases along the sequence."""
        packed = super().best_timing(machine, sequence)
        # The prefix's cost as a convex function of that idle time: (−position, slope change) of its kinks.
        kinks: list[tuple[int, int]] = []
        wanted = []
        for job, end in packed:
            rise = int(self.tardiness_weight[job])
            heapq.heappush(kinks, (end - int(self.window_start[job]), int(self.earliness_weight[job])))
            heapq.heappush(kinks, (end - int(self.window_end[job]), rise))
            while kinks and kinks[0][1] <= rise:
                rise -= heapq.heappop(kinks)[1]
            if kinks:
                heapq.heapreplace(kinks, (kinks[0][0], kinks[0][1] - rise))
            wanted.append(max(0, -kinks[0][0]) if kinks else 0)
        idle = list(accumulate(reversed(wanted), min))[::-1]
        return [(job, end + wait) for (job, end), wait in zip(packed, idle, strict=True)]
