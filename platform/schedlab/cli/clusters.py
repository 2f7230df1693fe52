"""Commands that take an experiment to other machines."""

import os

from typer import Exit


def node(wanted: str) -> None:
    """Be a node of the driver that has called over SSH, if this installation is the `wanted` one."""
    from schedlab.engine import ray_node
    from schedlab.engine.nodes.dialogue import Greeting, encode
    from schedlab.engine.nodes.installation import installation

    connection = os.environ.get("SSH_CONNECTION", "").split()  # the client's address and port, then the server's
    greeting = Greeting(installation(), connection[2] if len(connection) == 4 else None)
    print(encode(greeting), end="", flush=True)
    if greeting.installation != wanted:
        raise Exit(2)
    ray_node.main()
