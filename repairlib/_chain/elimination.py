"""Elimination without subtraction (Grassmann, Taksar and Heyman), inside a band.

States are removed from the last to the first. Whatever flowed into a removed state is passed
on to where that state would have sent it. A state's total rate out is found by adding up its
row, never from a stored diagonal, so nothing cancels and the smallest probabilities keep all
their digits.
"""

from dataclasses import dataclass

import numpy as np

from .compiled import compiled
from .graph import Array, Graph
from .limits import MAX_CELLS, refuse_above

# A weight is kept as digits × 2^(64 × scale): in a big fleet they span more than a float can.
_BITS = 64
_STEP = 2.0**_BITS


@dataclass(frozen=True)
class Weights:
    """Time spent in each state, up to a constant. A row per set of rates."""

    digits: Array
    scale: Array

    def times(self, factor: Array | float = 1.0) -> tuple[Array, Array]:
        """Weights × factor as plain floats, and the power of two that each row leaves out."""
        digits = self.digits * factor
        top = np.where(digits > 0, self.scale, self.scale.min()).max(axis=1, keepdims=True)
        return np.ldexp(digits, _BITS * (self.scale - top)), _BITS * top[:, 0]

    def shares(self, factor: Array | float = 1.0) -> Array:
        """Weights × factor, scaled so that each row sums to one."""
        values, _ = self.times(factor)
        return values / values.sum(axis=1, keepdims=True)


def time_in_states(graph: Graph, first: int = 0, exits: Array | None = None) -> Weights:
    """Relative time in each state: in the long run, or from ``first`` until an exit.

    Without ``exits`` the graph must be irreducible. With them (each state's rate of leaving
    the graph), every state must be reachable from ``first`` and must lead to an exit.
    """
    if exits is None:
        exits = np.zeros((len(graph.rates), graph.size))
    if first != 0 or _width(graph) > 16 + 2 * graph.size**0.5:
        order = graph.breadth_first(first, directed=False)
        reordered = graph.among(order)
        if first != 0 or _width(reordered) < _width(graph):
            weights, back = _solve(reordered, exits[:, order]), np.argsort(order)
            return Weights(weights.digits[:, back], weights.scale[:, back])
    return _solve(graph, exits)


def _width(graph: Graph) -> int:
    return int(np.abs(graph.source - graph.target).max(initial=0))


def _solve(graph: Graph, exits: Array) -> Weights:
    width = _width(graph)
    refuse_above(MAX_CELLS, graph.size * (2 * width + 1), "solving this chain needs {} numbers")
    # Only ratios matter; with rates of at most one, no product below can overflow.
    unit = np.maximum(graph.rates.max(axis=1, initial=0), exits.max(axis=1))[:, None]
    unit[unit == 0] = 1
    digits, scale = np.ones(exits.shape), np.zeros(exits.shape, dtype=np.int32)

    # A way out that is too rare for a float is tried again with a wider exponent.
    fast = compiled(_solve_each, _remove_states, _restore_states)
    for number, solve_each in ((np.float64, fast), (np.longdouble, _solve_each)):
        tiny = np.finfo(number).tiny
        shrink = np.ldexp(number(1), np.arange(0, int(np.log2(tiny)) - 3 * _BITS, -_BITS))
        band = np.zeros((graph.size, 2 * width + 1), dtype=number)
        rates = np.divide(graph.rates, unit, dtype=number, order="C")
        leaving = np.divide(exits, unit, dtype=number, order="C")
        floor = tiny * _STEP * _STEP
        if solve_each(
            graph.source, graph.target, rates, leaving, band, floor, shrink, digits, scale
        ):
            break
    return Weights(digits, scale)


def _solve_each(
    source: Array,
    target: Array,
    rates: Array,
    exits: Array,
    band: Array,
    floor: float,
    shrink: Array,
    digits: Array,
    scale: Array,
) -> bool:
    """Fill ``digits`` and ``scale`` for each set of rates; False if a pivot underflowed."""
    width = band.shape[1] // 2
    in_range = True
    for case in range(len(rates)):
        if case > 0:
            band.fill(0)
        # band[i, width + j - i] is the rate from i to j.
        for t in range(len(source)):
            band[source[t], width + target[t] - source[t]] += rates[case, t]
        in_range &= _remove_states(band, exits[case], floor)
        _restore_states(band, shrink, digits[case], scale[case])
    return in_range


def _remove_states(band: Array, exits: Array, floor: float) -> bool:
    """Remove each state in turn, leaving its total rate out in the middle of its row."""
    width = band.shape[1] // 2
    in_range = True
    for k in range(len(band) - 1, 0, -1):
        # Skipping the zeros at both ends of the row saves most of the work in a repair shop.
        left, right = 0, width
        while left < right and band[k, left] == 0:
            left += 1
        while left < right and band[k, right - 1] == 0:
            right -= 1
        rate_out = exits[k]
        for j in range(left, right):
            rate_out += band[k, j]
        if rate_out < floor:
            rate_out, in_range = floor, False
        band[k, width] = rate_out
        for gap in range(1, min(width, k) + 1):
            rate_in = band[k - gap, width + gap]
            if rate_in > 0:
                share = rate_in / rate_out
                exits[k - gap] += share * exits[k]
                # max() shows the compiler that no index is negative, so it can vectorise.
                i, onward, column = k - gap, max(left, 0), max(left + gap, 0)
                for j in range(right - left):
                    band[i, column + j] += share * band[k, onward + j]
    return in_range


def _restore_states(band: Array, shrink: Array, digits: Array, scale: Array) -> None:
    """Put the states back: each one's weight is its flow in over its rate out."""
    width, smallest = band.shape[1] // 2, len(shrink) - 1
    digits[0], scale[0] = 1.0, 0
    for k in range(1, len(band)):
        flow, level = shrink[smallest], 0  # zero, in the working precision
        for gap in range(1, min(width, k) + 1):
            term = digits[k - gap] * band[k - gap, width + gap]
            if term > 0:
                if flow == 0 or scale[k - gap] > level:
                    flow *= shrink[min(abs(scale[k - gap] - level), smallest)]
                    level = scale[k - gap]
                flow += term * shrink[min(level - scale[k - gap], smallest)]
        weight = flow / band[k, width]
        while weight >= _STEP:
            weight, level = weight / _STEP, level + 1
        while 0 < weight < 1:
            weight, level = weight * _STEP, level - 1
        digits[k], scale[k] = weight, level
