"""Running HiGHS on one thread, under a time limit that holds, whatever else this process has loaded.

HiGHS looks at its clock rarely in presolve and at the root, and can overrun by minutes. So each model is built
and solved in a process of its own, which reports as it goes and is ended at the deadline.

That process is no fork of this one. A user's solver may have started HiGHS's threads here, which a fork would
wait on for ever, or loaded OR-Tools, whose own copy of HiGHS clashes with highspy's. It is forked from a server
that starts afresh with the first model, which is the warm-up's.
"""

import os
import pickle
import socket
import threading
from collections.abc import Iterator
from contextlib import suppress
from multiprocessing.connection import Connection

from schedlab_solvers.child import start_child
from schedlab_solvers.shared.clock import Clock
from schedlab_solvers.shared.highs_server import NAME_BYTES, Job, Progress
from schedlab_solvers.solver import SolverError

_POLL_SECONDS = 0.02  # an interrupt is noticed this soon
_PROGRAM = """
import socket
from schedlab_solvers.shared.highs_server import serve
serve(socket.socket(fileno={descriptor}))
"""


class _Server:
    def __init__(self) -> None:
        self._owner = os.getpid()
        self.control, theirs = _socket_pair()
        with theirs:
            self._process = start_child(
                _PROGRAM.format(descriptor=theirs.fileno()),
                pass_fds=[theirs.fileno()],
                start_new_session=True,  # Ctrl-C is for the caller, which still wants the best schedule
            )

    @property
    def is_usable(self) -> bool:
        return self._owner == os.getpid() and self._process.poll() is None


_server: _Server | None = None
_server_lock = threading.Lock()


def run_highs(job: Job, clock: Clock) -> Iterator[Progress]:
    """Each better bound and each better solution, until HiGHS ends or the clock runs out."""
    channel = _open_channel(getattr(job.formulate, "func", job.formulate).__module__)
    sender = threading.Thread(target=_send, args=(job, channel), daemon=True)  # a large job takes a while
    sender.start()
    with channel, Connection(os.dup(channel.fileno())) as replies:
        try:
            while clock.remaining:
                if not replies.poll(min(_POLL_SECONDS, clock.remaining)):
                    continue
                reply = replies.recv()
                if reply is None:
                    return
                if isinstance(reply, str):
                    raise SolverError(f"HiGHS failed: {reply}")
                yield reply
        except (EOFError, OSError):
            raise SolverError("HiGHS died, perhaps for lack of memory") from None
        finally:
            with suppress(OSError):
                channel.shutdown(socket.SHUT_RDWR)  # this ends both the child and the sender
            sender.join()


def _open_channel(module: str) -> socket.socket:
    """A socket to a new child of the server, which has imported `module`."""
    global _server
    ours, theirs = _socket_pair()
    with _server_lock, theirs:
        if _server is None or not _server.is_usable:
            _server = _Server()
        socket.send_fds(_server.control, [module.encode().ljust(NAME_BYTES)], [theirs.fileno()])
    return ours


def _socket_pair() -> tuple[socket.socket, socket.socket]:
    pair = socket.socketpair()
    for end in pair:
        end.settimeout(None)  # a user's solver may have set a default
    return pair


def _send(job: Job, channel: socket.socket) -> None:
    with suppress(OSError), channel.makefile("wb") as stream:
        pickle.dump(job, stream, protocol=5)  # which writes arrays without copying them
