"""What each step of a search takes, in seconds on the machine of docs/performance.md.

A repeatable search keeps time by these figures, and not by a clock. They were fitted to timings of
its days. A poor fit makes one worker wait for the other, but never makes a result wrong.
"""

from swabs_xl.solver.graph.network import Network


def of_walk(moves: int, visits: int, stops: int, legs: int, orderings: int) -> float:
    """Visits are to a flow's nodes, and orderings are the steps of finding shortest routes."""
    return 3e-4 + 1e-9 * (400 * moves + 19 * visits + 75 * stops + 15 * legs + 0.17 * orderings)


def of_settling(network: Network) -> float:
    return 1.5e-4 * (len(network.districts) + len(network.labs))


def of_aiming(network: Network) -> float:
    return 5e-4 + 3e-8 * len(network.districts) * len(network.labs)


def of_clique(pairs: int) -> float:
    """Pricing it. The pairs are of a district and one of its labs."""
    return 3e-4 + 1e-7 * pairs


def of_towns(labs: int) -> float:
    return 5e-3 + 3e-5 * labs


def of_column_pool(families: int, arcs: int) -> float:
    return 5e-3 + 2e-7 * families + 4e-6 * arcs


def of_splitting(parts: int) -> float:
    return 8e-4 + 1.3e-4 * parts


def of_lp(iterations: int, rows: int) -> float:
    return rows * (3e-6 + 1.9e-7 * iterations)


def of_entries(count: int, rows: int) -> float:
    """Working them out, and handing them to the LP."""
    return 4e-5 + 1.3e-7 * count + 1.3e-6 * rows


def of_pricing(families: int, steps: int) -> float:
    return 1.3e-4 + 2.7e-7 * families + 6.3e-9 * steps


def of_set_search(scanned: int, looks: int) -> float:
    return 8e-5 + 1.3e-8 * scanned + 5.1e-8 * looks


def of_cuts(count: int, arcs: int) -> float:
    return 1.2e-4 + count * (5.4e-5 + 2.7e-8 * arcs)


def of_gradient(steps: int, entries: int) -> float:
    return entries * (1e-7 + 1.3e-9 * steps)
