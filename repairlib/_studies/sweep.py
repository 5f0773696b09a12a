"""Solve a model for many sets of parameters."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence, Sized
from concurrent.futures import Executor
from itertools import islice, product
from operator import attrgetter
from typing import Any

import numpy as np
import pandas as pd
from tqdm import tqdm

from .._chain.limits import MAX_POINTS, refuse_above
from .._models import Model, ParameterError, SteadyState
from .._models.rules import count_states, count_values
from .._models.solving import solve_stack

_STACK_STATES = 25_000  # states solved together: enough to spread the cost of Python


def steady_states(
    models: Iterable[Model], *, executor: Executor | None = None, progress: bool = False
) -> list[SteadyState]:
    """The steady state of each model, in order. Much faster than a loop when only rates differ.

    ``executor`` and ``progress`` are as for :func:`sweep`.
    """
    models = list(models)
    solved = dict(_solve(models, solve_stack, executor, progress))
    return [solved[position] for position in range(len(models))]


def sweep(
    model: Model,
    scenarios: pd.DataFrame | Iterable[Mapping[str, Any]] | None = None,
    *,
    executor: Executor | None = None,
    progress: bool = False,
    **axes: Any,
) -> pd.DataFrame:
    """Steady-state measures over a grid of parameters, a table of scenarios, or both.

    Parameters
    ----------
    model
        Gives every parameter that is not varied.
    scenarios
        A DataFrame, or a list of dicts, of changes to the model. A ``name`` is carried through.
    executor
        Any :class:`concurrent.futures.Executor`, to use several cores or a cluster. The rows
        and their order do not depend on it.
    progress
        Show a progress bar if the sweep takes more than a second.
    **axes
        Values for each parameter to vary. Every combination is solved, for every scenario,
        with the last axis changing fastest.

    Returns
    -------
    pandas.DataFrame
        A row per point: the parameters that were varied, then the measures.
    """
    rows = _scenario_rows(scenarios)
    points = grid(model, axes, repeats=len(rows))
    varied = list(dict.fromkeys(name for row in rows for name in row))
    for name in set(varied) & set(axes):
        raise ParameterError(f"{name} is given both in the scenarios and as an axis")
    models = []
    for number, row in enumerate(rows, 1):
        changes = {name: value for name, value in row.items() if name != "name"}
        try:
            models += [model.replace(**changes, **point) for point in points]
        except ValueError as error:
            if scenarios is None:
                raise
            raise type(error)(f"scenario {number}: {error}") from None

    measured = dict(_solve(models, _measures_only, executor, progress))
    values = np.array([measured[position][1] for position in range(len(models))])
    columns: dict[str, Any] = {
        name: [row.get(name, "") for row in rows for _ in points]
        if name == "name"
        else list(map(attrgetter(name), models))
        for name in (*varied, *axes)
    }
    return pd.DataFrame(columns | dict(zip(measured[0][0], values.T, strict=True)))


def grid(model: Model, axes: Mapping[str, Any], repeats: int = 1) -> list[dict[str, Any]]:
    """Every combination of the axes' values, each value checked. The size is checked first."""
    values: dict[str, Any] = {}
    for name, axis in axes.items():
        model._parameter(name)
        if isinstance(axis, str) or not np.iterable(axis):
            axis = [axis]
        values[name] = axis if isinstance(axis, Sized) else list(islice(axis, MAX_POINTS + 1))
        if count_values(values[name]) == 0:
            raise ParameterError(f"{name} has no values to try")
    size = repeats * math.prod(map(count_values, values.values()))
    refuse_above(MAX_POINTS, size, "the grid has {} points or more")
    checked = [list(map(model._parameter(name).validate, axis)) for name, axis in values.items()]
    return [dict(zip(axes, point, strict=True)) for point in product(*checked)]


def _scenario_rows(scenarios: Any) -> list[Mapping[str, Any]]:
    if scenarios is None:
        return [{}]
    if isinstance(scenarios, pd.DataFrame):
        for name in scenarios.columns[scenarios.columns.duplicated()]:
            raise ParameterError(f"the scenarios have two columns named {name}")
        refuse_above(MAX_POINTS, len(scenarios), "there are {} scenarios")
        columns = {name: scenarios[name].tolist() for name in scenarios}
        rows = [{name: cells[i] for name, cells in columns.items()} for i in range(len(scenarios))]
    else:
        rows = list(islice(scenarios, MAX_POINTS + 1))
    if not rows or not all(isinstance(row, Mapping) for row in rows):
        raise ValueError("scenarios must be a DataFrame or a list of dicts, with at least one row")
    return list(rows)


def _measures_only(models: Sequence[Model]) -> list[tuple[pd.Index, Any]]:
    """Drops the probabilities, which a long sweep could neither hold nor send between processes."""
    return [(solved._names, solved._values) for solved in solve_stack(models)]


def _solve(
    models: Sequence[Model], solver: Any, executor: Executor | None, progress: bool
) -> Iterator[tuple[int, Any]]:
    """Each model's position and what ``solver`` makes of it."""
    stacks = list(_stacks(models))
    work = ([models[position] for position in stack] for stack in stacks)
    results = executor.map(solver, work) if executor else map(solver, work)
    with tqdm(total=len(models), disable=not progress, delay=1, unit="case") as bar:
        for stack, solved in zip(stacks, results, strict=True):
            yield from zip(stack, solved, strict=True)
            bar.update(len(stack))


def _stacks(models: Sequence[Model]) -> Iterator[list[int]]:
    """Positions of models that share their states, in groups small enough to solve together."""
    shape_of = {
        kind: attrgetter("__class__", *(n for n, p in kind._declared.items() if not p.continuous))
        for kind in set(map(type, models))
    }
    alike: dict[Any, list[int]] = {}
    for position, model in enumerate(models):
        alike.setdefault(shape_of[type(model)](model), []).append(position)
    for positions in alike.values():
        first = models[positions[0]]
        size = 1 + first._stackable * _STACK_STATES // count_states(first.state_space())
        for begin in range(0, len(positions), size):
            yield positions[begin : begin + size]
