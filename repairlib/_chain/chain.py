"""A finite continuous-time Markov chain with labelled states."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from .graph import Array, Graph
from .limits import MAX_DENSE_STATES, MAX_STATES, refuse_above
from .long_run import long_run, mean_time_to, stopped_at
from .numbers import Times, checked_times, is_rate, shown
from .transient import distributions


@dataclass(frozen=True, eq=False)
class Distribution:
    """``probabilities`` is a Series by state, or a DataFrame with a row per time."""

    probabilities: Any


class Chain:
    """A finite continuous-time Markov chain and the state it starts in.

    Make one with :meth:`from_transitions`, or take a model's from :meth:`Model.chain`. Only
    the rates between different states are given; the diagonal of the generator is derived, so
    a chain cannot leak probability.
    """

    def __init__(self, _states: pd.Index, _graph: Graph, _start: int) -> None:
        self._states, self._graph, self._start = _states, _graph, _start

    @classmethod
    def from_transitions(
        cls, transitions: Iterable[tuple[Hashable, Hashable, float]], *, start: Hashable
    ) -> "Chain":
        """Build a chain from (source, target, rate) triples.

        States are any hashable labels, kept in the order first met. Rates given twice for one
        pair add up. A transition from a state to itself is refused: it is usually a diagonal
        entry given by mistake.
        """
        number: dict[Hashable, int] = {}
        ends, rates = [], []
        for transition in transitions:
            try:
                source, target, rate = transition
            except (TypeError, ValueError):
                message = f"a transition is (source, target, rate); got {transition!r}"
                raise ValueError(message) from None
            if source == target:
                raise ValueError(f"{source!r} has a transition to itself; the diagonal is derived")
            if not is_rate(rate):
                raise ValueError(
                    f"the rate from {source!r} to {target!r} must be a number from 0 to 1e100; "
                    f"got {shown(rate)}"
                )
            ends.append([number.setdefault(state, len(number)) for state in (source, target)])
            rates.append(rate)
            refuse_above(MAX_STATES, len(number), "the chain has at least {} states")
        if not number:
            number[start] = 0
        if start not in number:
            raise ValueError(f"start {start!r} is not a state of any transition")
        sources, targets = np.array(ends, dtype=np.int64).reshape(-1, 2).T.copy()
        graph = Graph(len(number), sources, targets, np.array([rates], dtype=float))
        same_shape = len({len(s) if isinstance(s, tuple) else 0 for s in number}) == 1
        return cls(pd.Index(list(number), tupleize_cols=same_shape), graph, number[start])

    def __repr__(self) -> str:
        return f"<Chain of {len(self._states):,} states>"

    @property
    def states(self) -> pd.Index:
        """The states, in the order that every result uses."""
        return self._states

    @property
    def start(self) -> Hashable:
        """The state at time zero."""
        return self._states[[self._start]].tolist()[0]

    def sparse_generator(self) -> sparse.csr_array:
        """The generator as a SciPy sparse array; each row sums to zero."""
        rates = self._graph.matrix()
        return (rates - sparse.diags_array(rates.sum(axis=1))).tocsr()

    def generator(self) -> pd.DataFrame:
        """The generator as a table, from the row's state to the column's."""
        refuse_above(MAX_DENSE_STATES, len(self._states), "use sparse_generator() for {} states")
        return pd.DataFrame(self.sparse_generator().toarray(), self._states, self._states)

    def steady_state(self) -> Distribution:
        """The long-run distribution from the start state; the chain may be reducible."""
        values = long_run(self._graph, self._start)[0]
        return Distribution(pd.Series(values, self._states, name="probability"))

    def transient(self, times: Times) -> Distribution:
        """The distribution at each time, in the order given."""
        return self._over_time(times, averaged=False)

    def time_average(self, times: Times) -> Distribution:
        """For each time t, the expected share of [0, t] spent in each state."""
        return self._over_time(times, averaged=True)

    def mean_time_to(self, targets: Iterable[Hashable]) -> float:
        """Mean time until a target state is first entered; ``inf`` if that may never happen."""
        return mean_time_to(self._graph, self._start, self._mask(targets))

    def survival(self, targets: Iterable[Hashable], times: Times) -> pd.Series:
        """The probability that no target state has been entered by each time."""
        return survival(self._graph, self._start, self._mask(targets), times)

    def _over_time(self, times: Times, *, averaged: bool) -> Distribution:
        at = checked_times(times)
        values = distributions(self._graph, self._start, at, averaged=averaged)
        return Distribution(pd.DataFrame(values, pd.Index(at, name="time"), self._states))

    def _mask(self, targets: Iterable[Hashable]) -> Array:
        if isinstance(targets, str) or not isinstance(targets, Iterable):
            raise ValueError(f"targets must be a list of states, such as [{targets!r}]")
        number = {state: position for position, state in enumerate(self._states)}
        mask = np.zeros(len(number), dtype=bool)
        for target in targets:
            if target not in number:
                raise ValueError(f"target {target!r} is not a state of this chain")
            mask[number[target]] = True
        if not mask.any():
            raise ValueError("targets is empty; give at least one state")
        return mask


def survival(graph: Graph, start: int, targets: Array, times: Times) -> pd.Series:
    """The probability, by time, that no state in the mask has been entered."""
    at = checked_times(times)
    values = np.zeros(len(at))
    if not targets[start]:
        values = distributions(*stopped_at(graph, start, targets), at)[:, :-1].sum(axis=1)
    return pd.Series(np.minimum(values, 1), pd.Index(at, name="time"), name="survival")
