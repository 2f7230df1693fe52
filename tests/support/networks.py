"""Time networks small enough to list their paths."""

import schedlab
from schedlab_solvers.acceptance.common.packing import pack
from schedlab_solvers.acceptance.exact.grid import choose_grid
from schedlab_solvers.acceptance.exact.network import build_network
from schedlab_solvers.shared.clock import start_clock


def small_network(n, seed):
    """An acceptance instance's orders, and their network."""
    clock = start_clock(None)
    orders = pack(schedlab.generate("acceptance", n, seed=seed).instance, clock).orders
    return orders, build_network(orders, choose_grid(orders, 2**30, clock), clock)


def paths_from(network, node):
    yield [node]
    for head in network.heads[network.nodes[node]["first_arc"] : network.nodes[node + 1]["first_arc"]]:
        yield from ([node, *path] for path in paths_from(network, head))
