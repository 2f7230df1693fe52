"""The driver's hold on one node's program."""

import subprocess
import sys
import threading
import time
from collections import deque
from collections.abc import Iterable, Sequence
from contextlib import suppress

from schedlab.engine.nodes.dialogue import Assignment, Greeting, Ready, decode, encode

NODE_COMMAND = (sys.executable, "-P", "-m", "schedlab.engine.ray_node")
_PARTING_SECONDS = 10  # for a node to clear up; one that cannot be reached does so when it misses the head
_KEPT_LINES = 20


class NodeHandle:
    def __init__(self, name: str, command: Sequence[str]) -> None:
        self.name = name
        self.greetings: list[Greeting] = []
        self.ready: Ready | None = None
        self._output: deque[str] = deque(maxlen=_KEPT_LINES)
        # In a session of its own, as Ctrl-C is for the driver, which still has to collect the finished runs.
        self._process = subprocess.Popen(
            command,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            errors="replace",
            start_new_session=True,
        )
        self._listener = threading.Thread(target=self._listen, daemon=True)
        self._listener.start()

    @property
    def status(self) -> int | None:
        """The exit status, or None while the program runs."""
        return self._process.poll()

    @property
    def has_ended(self) -> bool:
        """Whether the program has ended, and all that it said has been read."""
        if self.status is not None:
            self._listener.join(timeout=1)  # a shared SSH connection may keep the pipe open
        return self.status is not None

    @property
    def last_words(self) -> str:
        """Why the program ended, as far as it said."""
        return self._output[-1][:500] if self._output else f"it ended with status {self.status}"

    def assign(self, assignment: Assignment) -> None:
        assert self._process.stdin
        with suppress(BrokenPipeError):  # `status` tells
            self._process.stdin.write(encode(assignment))
            self._process.stdin.flush()

    def release(self) -> None:
        """Tell the node to end."""
        assert self._process.stdin
        with suppress(BrokenPipeError):
            self._process.stdin.close()

    def wait(self, seconds: float) -> None:
        try:
            self._process.wait(seconds)
        except subprocess.TimeoutExpired:
            self._process.kill()
            self._process.wait()

    def _listen(self) -> None:
        assert self._process.stdout
        with self._process.stdout as lines:
            for line in lines:
                message = decode(line)
                if isinstance(message, Ready):
                    self.ready = message
                elif isinstance(message, Greeting):
                    self.greetings.append(message)
                elif line.strip():
                    self._output.append(line.strip())


def take_down(nodes: Iterable[NodeHandle]) -> None:
    nodes = list(nodes)
    for node in nodes:
        node.release()
    deadline = time.monotonic() + _PARTING_SECONDS
    for node in nodes:
        node.wait(max(0.0, deadline - time.monotonic()))
