"""Finding the address at which other nodes reach this machine."""

import ipaddress
import socket

from schedlab.engine.nodes.dialogue import LOOPBACK

_ANY_PORT = 9


def own_ip_towards(peer: str) -> str:
    """This machine's address on the route to `peer`. Raises OSError if there is none.

    Connecting a datagram socket only consults the routing table; nothing is sent.
    """
    routes = socket.getaddrinfo(peer, _ANY_PORT, type=socket.SOCK_DGRAM)
    family, kind, _, _, destination = min(routes, key=lambda route: route[0] != socket.AF_INET)
    with socket.socket(family, kind) as probe:
        probe.connect(destination)
        ip: str = probe.getsockname()[0]
    return LOOPBACK if ipaddress.ip_address(ip).is_loopback else ip
