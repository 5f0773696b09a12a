"""Long-run distributions and mean passage times, for reducible chains too."""

import math
from dataclasses import replace

import numpy as np

from .elimination import eliminate, time_in_states
from .graph import Array, Graph


def long_run(graph: Graph, start: int) -> Array:
    """The limit of the state probabilities from ``start``. A row per set of rates."""
    # Usually every state leads back to the first, and then the start makes no difference.
    weights, sure = eliminate(graph)
    if sure:
        return weights.shares()
    possible = graph.rates > 0
    if (possible == possible[0]).all():
        return _by_closed_class(graph.only(possible[0]), start)
    # A zero rate changes which states can be reached, so each pattern is solved apart.
    _, pattern = np.unique(np.packbits(possible, axis=1), axis=0, return_inverse=True)
    result = np.empty((len(possible), graph.size))
    for number in range(pattern.max() + 1):
        rows = pattern.ravel() == number
        result[rows] = long_run(replace(graph, rates=graph.rates[rows]), start)
    return result


def _by_closed_class(graph: Graph, start: int) -> Array:
    label, closed = graph.closed_classes()
    reachable = graph.breadth_first(start)
    closed = np.intersect1d(closed, label[reachable])
    if len(closed) == 1:
        chances = np.ones((len(graph.rates), 1))
    else:
        passing = np.sort(reachable[~np.isin(label[reachable], closed)])
        entered, flows = _entry_flows(graph, start, passing)
        chances = np.stack([flows[:, label[entered] == c].sum(axis=1) for c in closed], axis=1)
    result = np.zeros((len(graph.rates), graph.size))
    for column, closed_class in enumerate(closed):
        members = np.flatnonzero(label == closed_class)
        result[:, members] = chances[:, [column]] * time_in_states(graph.among(members)).shares()
    return result


def _entry_flows(graph: Graph, start: int, passing: Array) -> tuple[Array, Array]:
    """Where each transition out of ``passing`` lands, and the chance that it is the one taken."""
    outside = np.ones(graph.size, dtype=bool)
    outside[passing] = False
    first = int(np.searchsorted(passing, start))
    weights = time_in_states(graph.among(passing), first, graph.rate_into(outside)[:, passing])
    leaving = graph.only(~outside[graph.source] & outside[graph.target])
    origin = np.searchsorted(passing, leaving.source)
    at_origin = replace(weights, digits=weights.digits[:, origin], scale=weights.scale[:, origin])
    return leaving.target, at_origin.shares(leaving.rates)


def stopped_at(graph: Graph, start: int, targets: Array) -> tuple[Graph, int]:
    """The chain until it first meets a target, and its start. The last state is "met"."""
    graph = graph.only((graph.rates[0] > 0) & ~targets[graph.source])
    met = graph.size
    graph = Graph(
        met + 1, graph.source, np.where(targets[graph.target], met, graph.target), graph.rates
    )
    states = np.union1d(graph.breadth_first(start), [met])
    return graph.among(states), int(np.searchsorted(states, start))


def mean_time_to(graph: Graph, start: int, targets: Array) -> float:
    """Mean time to the first state that the mask selects; infinite if that may never come."""
    if targets[start]:
        return 0.0
    graph, start = stopped_at(graph, start, targets)
    if len(graph.closed_classes()[1]) > 1:
        return math.inf
    before = np.arange(graph.size - 1)
    exits = graph.rate_into(np.arange(graph.size) == graph.size - 1)[:, before]
    weights = time_in_states(graph.among(before), start, exits)
    # The true times carry exactly one unit of flow to the targets, which fixes their scale.
    (time, time_power), (flow, flow_power) = weights.times(), weights.times(exits)
    with np.errstate(over="ignore", divide="ignore"):
        return float(np.ldexp(time.sum() / flow.sum(), time_power[0] - flow_power[0]))
