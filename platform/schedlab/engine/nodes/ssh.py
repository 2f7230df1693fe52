"""A node on each of some hosts, started through the user's own `ssh`. The head is here, and takes no work."""

import shlex
import shutil
import sys
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager, suppress

from schedlab.engine.nodes.crew import Crew
from schedlab.engine.nodes.dialogue import LOOPBACK
from schedlab.engine.nodes.handle import NodeHandle, take_down
from schedlab.engine.nodes.installation import HOST_ENVIRONMENT, install_command, installation
from schedlab.engine.nodes.routes import own_ip_towards
from schedlab.messages import say, warn
from schedlab_instances.model.errors import InputError

_SSH_OPTIONS = (
    *("-T", "-o", "BatchMode=yes"),  # many hosts cannot all ask for a password on one terminal
    *("-o", "ConnectTimeout=15", "-o", "ServerAliveInterval=15"),
    # An entry that is meant for logging in must not run its own command, or fail over a port that it forwards.
    *("-o", "RemoteCommand=none", "-o", "ClearAllForwardings=yes"),
)
_SSH_FAILED = 255
_GREETING_SECONDS = 90  # Python can be slow to start from a network home


@contextmanager
def ssh_crew(hosts: Sequence[str]) -> Iterator[Crew]:
    if shutil.which("ssh") is None:
        raise InputError("--hosts needs the command ssh, which is not on the PATH")
    wanted = installation()
    nodes: list[NodeHandle] = []
    with ExitStack() as stack:
        stack.callback(take_down, nodes)
        nodes.extend(NodeHandle(host, ["ssh", *_SSH_OPTIONS, "--", host, _node_command(wanted)]) for host in hosts)
        fit = _greeted(nodes, wanted)
        crew = stack.enter_context(closing(Crew(head_cores=0, ip=_head_ip(fit))))
        crew.enlist([(node, None) for node in fit])
        say(f"Starting Ray on {', '.join(node.name for node in fit)}.")
        yield crew


def _node_command(wanted: str) -> str:
    """Tries each place where schedlab may be, as a command over SSH gets a bare PATH. One line suits any shell."""
    places = [
        "schedlab",
        shlex.join([sys.executable, "-P", "-m", "schedlab"]),  # a shared home, or machines that are set up alike
        f'"$HOME"/{HOST_ENVIRONMENT}/bin/schedlab',
        '"$HOME"/.local/bin/schedlab',  # pipx and uv
    ]
    # Status 2 is a schedlab that is unfit, or too old to know the command.
    tries = [
        f"{place} --version >/dev/null 2>&1 && {{ {place} node {shlex.quote(wanted)}; [ $? = 2 ] || exit; }}"
        for place in places
    ]
    return shlex.join(["exec", "sh", "-c", "; ".join(tries)])


def _greeted(nodes: list[NodeHandle], wanted: str) -> list[NodeHandle]:
    """The nodes that have the wanted installation. Each of the others is named, with its remedy."""

    def is_fit(node: NodeHandle) -> bool:
        return any(greeting.installation == wanted for greeting in node.greetings)

    deadline = time.monotonic() + _GREETING_SECONDS
    while time.monotonic() < deadline and not all(is_fit(node) or node.has_ended for node in nodes):
        time.sleep(0.05)
    fit = [node for node in nodes if is_fit(node)]
    for node in nodes:
        if node not in fit:
            warn(f"{node.name} is left out: {_trouble(node, wanted)}")
            node.wait(0)
    if not fit:
        raise InputError("none of the hosts can work")
    return fit


def _trouble(node: NodeHandle, wanted: str) -> str:
    host = shlex.quote(node.name)
    if not node.has_ended:
        return f"it has not answered in {_GREETING_SECONDS} s. This must work:\n  ssh {host} true"
    if node.status != _SSH_FAILED:
        found = f"it has {node.greetings[-1].installation}" if node.greetings else "it lacks schedlab"
        return f"{found}, and needs {wanted}. To install that:\n  {install_command(node.name)}"
    cause = node.last_words.rstrip(".")
    if "Permission denied" in cause:
        return f"{cause}. To log in without a password:\n  ssh-copy-id {host}"
    if "Host key verification failed" in cause:
        return f"{cause}. To see its key, and accept it:\n  ssh {host} true"
    return f"it is unreachable ({cause}). Check its name and your SSH config until this works:\n  ssh {host} true"


def _head_ip(nodes: list[NodeHandle]) -> str:
    """This machine's address on the network that most hosts are on."""
    ips: Counter[str] = Counter()
    for node in nodes:
        with suppress(OSError, UnicodeError):  # the host will say that it cannot reach the head
            ips[own_ip_towards(node.greetings[-1].ip or node.name.rpartition("@")[2])] += 1
    del ips[LOOPBACK]  # a node on this machine reaches any of its addresses
    return ips.most_common(1)[0][0] if ips else LOOPBACK
