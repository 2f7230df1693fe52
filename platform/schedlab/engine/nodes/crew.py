"""The nodes of a cluster that the driver starts itself."""

import time
from collections.abc import Sequence

from schedlab.engine.nodes.dialogue import LOOPBACK, Assignment, Ready
from schedlab.engine.nodes.handle import NODE_COMMAND, NodeHandle, take_down
from schedlab.engine.nodes.privacy import TOKEN
from schedlab.messages import warn
from schedlab_instances.model.errors import InputError


class Crew:
    """A head on this machine, and the members that join it from elsewhere. The head starts in the background."""

    def __init__(self, head_cores: int, ip: str = LOOPBACK) -> None:
        self._head, self._head_works = NodeHandle("this machine", NODE_COMMAND), head_cores > 0
        self._head.assign(Assignment(TOKEN, head_cores, ip=ip))
        self._members: list[NodeHandle] = []
        self._lost: list[NodeHandle] = []

    @property
    def has_members(self) -> bool:
        return bool(self._members)

    def head(self) -> Ready:
        """Waits until the head is up."""
        while self._head.ready is None:
            if self._head.has_ended:
                raise InputError(f"Ray cannot start on this machine: {self._head.last_words}")
            time.sleep(0.01)
        return self._head.ready

    def enlist(self, members: Sequence[tuple[NodeHandle, int | None]]) -> None:
        """Tell each node to join with so many cores. Work begins without waiting for them."""
        self._members += [member for member, _ in members]
        for member, cores in members:
            member.assign(Assignment(TOKEN, cores, head=self.head().address))

    def lost_nodes(self) -> set[str]:
        """Ray's ids of the members that have ended. Each is named once, and losing the last one is an error."""
        for member in self._members:
            if member not in self._lost and member.has_ended:
                self._lost.append(member)
                warn(f"{member.name} {'is lost' if member.ready else 'cannot join'}: {member.last_words}")
        if not self._head_works and len(self._lost) == len(self._members):
            raise InputError("no node is left to work. The finished runs are stored; the same command resumes.")
        return {member.ready.node_id for member in self._lost if member.ready}

    def close(self) -> None:
        take_down([*self._members, self._head])
