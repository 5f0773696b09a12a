"""Solve models: one over time, or a stack of them in the long run."""

from collections.abc import Sequence
from copy import copy
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from .._chain.graph import Array
from .._chain.long_run import long_run
from .._chain.numbers import Times, checked_times
from .._chain.transient import distributions
from .measures import measures
from .results import SteadyState, Transient
from .rules import lay_out

if TYPE_CHECKING:
    from .base import Model


def solve_stack(models: Sequence["Model"]) -> list[SteadyState]:
    """Steady states of models that differ only in rates, from one pass over the rules."""
    stack = copy(models[0])
    if len(models) > 1:
        for name, declared in stack.describe_parameters().items():
            if declared.continuous:
                column = np.array([getattr(model, name) for model in models])
                if (column != column[0]).any():
                    vars(stack)[name] = column[:, None]
    layout = lay_out(stack, len(models))
    probabilities = long_run(layout.graph, layout.start)
    found = measures(stack, layout, probabilities, steady=True)
    names, values = pd.Index(list(found), name="measure"), np.column_stack(list(found.values()))
    return [
        SteadyState(model, layout, row, names, measured)
        for model, row, measured in zip(models, probabilities, values, strict=True)
    ]


def solve_over_time(model: "Model", times: Times, *, averaged: bool) -> Transient:
    at = checked_times(times)
    layout = lay_out(model)
    probabilities: Array = distributions(layout.graph, layout.start, at, averaged=averaged)
    found = measures(model, layout, probabilities, steady=False)
    return Transient(model, layout, probabilities, pd.DataFrame(found, pd.Index(at, name="time")))
