"""Elimination without subtraction (Grassmann, Taksar and Heyman), inside a band.

States are removed from the last to the first. Whatever flowed into a removed state is passed
on to where that state would have sent it. A state's total rate out is found by adding up its
row, never from a stored diagonal, so nothing cancels and the smallest probabilities keep all
their digits.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .band import BITS, STEP, fastest
from .graph import Array, Graph
from .limits import MAX_CELLS, refuse_above


@dataclass(frozen=True)
class Weights:
    """Time spent in each state, up to a constant. A row per set of rates."""

    digits: Array
    scale: Array

    def times(self, factor: Array | float = 1.0) -> tuple[Array, Array]:
        """Weights × factor as plain floats, and the power of two that each row leaves out."""
        digits = self.digits * factor
        top = np.where(digits > 0, self.scale, self.scale.min()).max(axis=1, keepdims=True)
        return np.ldexp(digits, BITS * (self.scale - top)), BITS * top[:, 0]

    def shares(self, factor: Array | float = 1.0) -> Array:
        """Weights × factor, scaled so that each row sums to one."""
        values, _ = self.times(factor)
        return values / values.sum(axis=1, keepdims=True)


def time_in_states(graph: Graph, first: int = 0, exits: Array | None = None) -> Weights:
    """Relative time in each state: in the long run, or from ``first`` until an exit.

    Without ``exits`` every state must lead to ``first``. With them (each state's rate of leaving
    the graph), every state must be reachable from ``first`` and must lead to an exit.
    """
    weights, sure = eliminate(graph, first, exits)
    # A way out that is too rare for a float is tried again with a wider exponent.
    return weights if sure else eliminate(graph, first, exits, np.longdouble)[0]


def eliminate(
    graph: Graph, first: int = 0, exits: Array | None = None, number: type = np.float64
) -> tuple[Weights, bool]:
    """The weights, and whether each state was found a way to ``first`` or to an exit."""
    if exits is None:
        exits = np.zeros((len(graph.rates), graph.size))
    width = _width(graph)
    if first != 0 or width > 16 + 2 * graph.size**0.5:
        near = graph.breadth_first(first, directed=False)
        order = np.concatenate([near, np.setdiff1d(np.arange(graph.size), near)])
        reordered = graph.among(order)
        if first != 0 or _width(reordered) < width:
            weights, sure = _solve(reordered, _width(reordered), exits[:, order], number)
            back = np.argsort(order)
            return Weights(weights.digits[:, back], weights.scale[:, back]), sure
    return _solve(graph, width, exits, number)


def _width(graph: Graph) -> int:
    return int(np.abs(graph.source - graph.target).max(initial=0))


def _solve(graph: Graph, width: int, exits: Array, number: Any) -> tuple[Weights, bool]:
    refuse_above(MAX_CELLS, graph.size * (2 * width + 1), "solving this chain needs {} numbers")
    # Only ratios matter; with rates of at most one, no product below can overflow.
    unit = np.maximum(graph.rates.max(axis=1, initial=0), exits.max(axis=1))[:, None]
    unit[unit == 0] = 1
    rates, exits = (np.divide(x, unit, dtype=number, order="C") for x in (graph.rates, exits))
    tiny = np.finfo(number).tiny
    shrink = np.ldexp(number(1), np.arange(0, int(np.log2(tiny)) - 3 * BITS, -BITS))
    digits, scale = np.ones(exits.shape), np.zeros(exits.shape, dtype=np.int32)
    solve = fastest(number, work_per_state=len(rates) * (width + 1) ** 2)
    sure = solve(
        graph.source, graph.target, rates, exits, width, tiny * STEP**2, shrink, digits, scale
    )
    return Weights(digits, scale), sure
