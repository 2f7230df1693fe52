"""What a driver and a node's program tell each other, as lines of JSON on its standard input and output."""

import json
from typing import NamedTuple

LOOPBACK = "127.0.0.1"
_TAG = "schedlab-node "  # login scripts, ssh and Ray print to the same stream


class Assignment(NamedTuple):
    """The driver's only message. It holds the token, which must appear on no command line."""

    token: str
    cores: int | None  # None for all that the node may use
    head: str | None = None  # the HOST:PORT to join, or None to be the head
    ip: str = LOOPBACK  # on which a head listens


class Greeting(NamedTuple):
    """What a host says over SSH before it gets its assignment."""

    installation: str
    ip: str | None  # at which the driver's ssh reached it


class Ready(NamedTuple):
    address: str  # of the head
    folder: str
    node_id: str


Message = Assignment | Greeting | Ready
_KINDS: dict[str, type[Message]] = {kind.__name__: kind for kind in (Assignment, Greeting, Ready)}


def encode(message: Message) -> str:
    return f"{_TAG}{json.dumps([type(message).__name__, *message])}\n"


def decode(line: str) -> Message | None:
    """None for a line that is no message."""
    try:
        kind, *fields = json.loads(line.partition(_TAG)[2])
        return _KINDS[kind](*fields)
    except (ValueError, KeyError, TypeError):
        return None
