"""The elite set GE (section 4.7): good sequences that differ from each other."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from schedlab_instances.model.schedule import Ints


class Member(NamedTuple):
    cost: float
    sequence: Ints


def shared_arcs(one: Ints, other: Ints) -> float:
    """The share of consecutive pairs that two sequences have in common."""
    successor = np.full(len(one), -1)
    successor[one[:-1]] = one[1:]
    return 1 - np.count_nonzero(successor[other[:-1]] != other[1:]) / max(1, len(one) - 1)


@dataclass
class Elite:
    size: int
    diversity: float
    members: list[Member] = field(default_factory=list)  # best first

    def consider(self, cost: float, sequence: Ints) -> Member | None:
        """Admit a new best, or a sequence that beats the worst and differs enough from all members."""
        if self.members and cost >= self.members[0].cost:
            if len(self.members) == self.size and cost >= self.members[-1].cost:
                return None
            closest = max(shared_arcs(sequence, member.sequence) for member in self.members)
            if closest == 1 or 1 - closest < self.diversity - 1e-9:
                return None
        member = Member(cost, sequence.copy())
        self.members = sorted([*self.members[: self.size - 1], member], key=lambda member: member.cost)
        return member

    def holds(self, member: Member) -> bool:
        return any(member is held for held in self.members)
