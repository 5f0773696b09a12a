"""Steady-state measures from long runs."""

from __future__ import annotations

import math
import warnings
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import special

from ..._chain.numbers import is_rate, shown
from ..._models import Model
from .intervals import Interval, mean_interval, ratio_interval
from .runs import Run
from .shop import Shop
from .study import Study, checked_replications

_EVENTS_PER_RUN = 16_000  # a repair takes five or six
_EVENTS_PER_PROCESS = 60  # so that each machine of a large fleet fails several times
_WARM_UP_SHARE = 0.2
_FEW_FAILURES = 20  # in a replication: below this its averages are far from normal


class Plan(NamedTuple):
    warm_up: float
    horizon: float
    settling_events: int = 0  # run first, for a shop that comes to rest at a time unknown


def simulate(
    model: Model,
    *,
    seed: int,
    horizon: float | None = None,
    warm_up: float | None = None,
    replications: int = 10,
    repair_time: Any = None,
    confidence: float = 0.95,
) -> pd.DataFrame:
    """Estimate a model's steady-state measures by simulating its machines and repairers.

    Parameters
    ----------
    model
        One of the library's six models. Only its parameters are read.
    seed
        A whole number, 0 or more. The same call with the same seed gives the same table.
    horizon
        When each replication ends. By default, about the time that a pilot run takes to make
        3,000 repairs, or longer for a fleet of several hundred.
    warm_up
        How much of the start of each replication is discarded. By default a fifth, or more if
        repairs, vacations or retries are slow.
    replications
        The number of independent runs, 2 or more.
    repair_time
        A SciPy distribution or a fixed number: the time of one repair by an ordinary repairer,
        in place of the exponential time of mean ``1 / repair_rate``. Someone who works at twice
        ``repair_rate`` takes half that time, speeds add on a shared machine, and interrupted
        work resumes where it stopped. All other times stay exponential.
    confidence
        The level of each interval, taken by itself.

    Returns
    -------
    pandas.DataFrame
        A row per measure, with columns ``estimate``, ``low`` and ``high``. Its ``attrs`` hold
        the ``horizon``, ``warm_up`` and ``replications`` used.

    Warns
    -----
    RuntimeWarning
        If the runs look too short to have forgotten their start, or saw very few failures.
    """
    study = Study(model, seed, repair_time, confidence)
    replications = checked_replications(replications)
    if hasattr(repair_time, "mean") and not np.isfinite(repair_time.mean()):
        raise ValueError("repair_time has no finite mean, so no run is long enough to average it")
    plan = _plan(study, horizon, warm_up)

    halves, at_rest = [], True
    for _ in range(replications):
        run = Run(study.new_shop(), plan.horizon, replications)
        run.take_steps(plan.settling_events)
        start = max(plan.warm_up, run.env.now)
        span = plan.horizon - plan.warm_up
        if plan.settling_events:
            span = max(span, start)
        middle = start + span / 2
        halves += [run.watch(start, middle), run.watch(middle, start + span)]
        run.refuse_excess()
        at_rest &= run.at_rest
    early, late = pd.DataFrame(halves[::2]), pd.DataFrame(halves[1::2])
    seen = {str(name): column.to_numpy() for name, column in ((early + late) / 2).items()}

    if not at_rest:
        _refuse_lost_digits(study, plan)
    doubts = _drift(early["failed"].to_numpy(), late["failed"].to_numpy())
    if not (at_rest and (late == early).all(axis=None)):
        doubts += _too_short(study, run.shop, plan, seen)
    if doubts:
        warnings.warn(
            f"the intervals may miss the steady state: {'; '.join(doubts)}. Try a longer run "
            f"than horizon={plan.horizon:.3g}, warm_up={plan.warm_up:.3g}",
            RuntimeWarning,
            stacklevel=2,
        )
    table = study.table(_intervals(study, run.shop, seen, span, at_rest))
    table.attrs = {"horizon": start + span, "warm_up": start, "replications": replications}
    return table


def _plan(study: Study, horizon: float | None, warm_up: float | None) -> Plan:
    if horizon is not None and not (is_rate(horizon) and horizon >= 1e-100):
        raise ValueError(f"horizon must be a finite number above 0; got {shown(horizon)}")
    if warm_up is not None and not is_rate(warm_up):
        raise ValueError(f"warm_up must be a finite number, 0 or more; got {shown(warm_up)}")
    if horizon is not None:
        if warm_up is not None and warm_up >= horizon * (1 - 1e-9):
            raise ValueError(
                f"warm_up={shown(warm_up)} leaves nothing to observe before "
                f"horizon={shown(horizon)}, which includes the warm-up"
            )
        return Plan(float(_WARM_UP_SHARE * horizon if warm_up is None else warm_up), float(horizon))

    # A pilot run turns a budget of events into a length of time, whatever the rates are.
    budget = max(_EVENTS_PER_RUN, _EVENTS_PER_PROCESS * study.processes)
    pilot = Run(study.new_shop())
    pilot.take_steps(budget)
    length = pilot.env.now or 1.0
    if warm_up is None:
        slowest = max(_memories(study, pilot.shop).values())
        warm_up = min(max(_WARM_UP_SHARE * length, 5 * slowest), length)
    span = max((1 - _WARM_UP_SHARE) * length, warm_up * 1e-3)
    return Plan(float(warm_up), warm_up + span, 5 * budget if pilot.at_rest else 0)


def _memories(study: Study, shop: Shop) -> dict[str, float]:
    """How long, on average, each slow clock keeps the shop as it was."""
    waits = {f"1 / {name}": 1 / rate for name, rate in shop.slow_clocks().items() if rate}
    return {"the mean repair time": study.draws.mean_repair_time} | waits


def _refuse_lost_digits(study: Study, plan: Plan) -> None:
    shortest = study.draws.mean_repair_time
    if shortest and math.ulp(plan.horizon) > 1e-3 * shortest:
        raise ValueError(
            f"a clock that runs to {plan.horizon:.3g} is too coarse to time repairs of "
            f"{shortest:.3g}: the rates are too far apart to simulate, though the chain can be "
            "solved"
        )


def _drift(early: np.ndarray, late: np.ndarray) -> list[str]:
    """A paired t-test between the halves of the runs, with one false alarm in a thousand."""
    change = late - early
    noise = special.stdtrit(len(change) - 1, 0.9995) * change.std(ddof=1) / math.sqrt(len(change))
    if abs(change.mean()) <= noise + 1e-12 * late.mean():
        return []
    return [
        f"the mean number failed was still moving, from {early.mean():.4g} to {late.mean():.4g}"
    ]


def _too_short(study: Study, shop: Shop, plan: Plan, seen: dict[str, np.ndarray]) -> list[str]:
    doubts, span = [], plan.horizon - plan.warm_up
    for name, memory in _memories(study, shop).items():
        # The average over the observed span of exp(-t / memory): what is left of the start.
        if memory and -math.expm1(-span / memory) * math.exp(-plan.warm_up / memory) > (
            0.01 * span / memory
        ):
            doubts.append(f"the runs are short beside {name}, {memory:.3g}")
    failures = seen["arrivals"].mean() * span
    can_fail = study.model.failure_rate or shop.plant.spare_failure_rate * shop.plant.warm_places
    if can_fail and failures < _FEW_FAILURES:
        doubts.append(f"a replication saw only {failures:.3g} failures on average")
    return doubts


def _intervals(
    study: Study, shop: Shop, seen: dict[str, np.ndarray], span: float, at_rest: bool
) -> dict[str, Interval]:
    level, departures = study.confidence, seen["departures"]
    # A rare state, once met, lasts about one repair. In a shop at rest nothing goes unseen.
    one_event = 0.0 if at_rest else 1 / span
    one_episode = min(study.draws.mean_repair_time * one_event, 1.0)
    found = study.count_intervals(shop, seen, one_episode)
    found |= {name: mean_interval(seen[name], level, one_event) for name in shop.tally}

    for name, count in (("time_in_shop", "failed"), ("time_waiting", "waiting")):
        if departures.any():  # Little's law
            found[name] = ratio_interval(seen[count], departures, level, one_episode)
        else:
            found[name] = _unobserved(math.inf if seen[count].any() else 0.0, math.inf, at_rest)
    if seen["arrivals"].any():
        found["wait_probability"] = ratio_interval(
            seen["arrivals_delayed"], seen["arrivals"], level, one_event, most=1.0
        )
    else:
        found["wait_probability"] = _unobserved(float(bool(shop.queue)), 1.0, at_rest)
    return found


def _unobserved(value: float, most: float, at_rest: bool) -> Interval:
    """A mean over no machines: a convention if the shop is at rest, and otherwise unknown."""
    return Interval(value, value, value) if at_rest else Interval(value, 0.0, most)
