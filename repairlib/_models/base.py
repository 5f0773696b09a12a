"""What every model shares. A model adds its parameters, states, rules and counts."""

import dataclasses
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from typing import Any, ClassVar, Self, dataclass_transform

import numpy as np
import pandas as pd

from .._chain.chain import Chain, survival
from .._chain.graph import Array
from .._chain.limits import MAX_COUNT, MAX_STATES, TooLargeError, refuse_above
from .._chain.long_run import mean_time_to
from .._chain.numbers import Times, is_number, shown
from .measures import MEASURES
from .parameters import Parameter, ParameterError, parameter, unknown_name
from .results import SteadyState, Transient
from .rules import Layout, Rule, States, StateSpace, count_states, lay_out
from .solving import solve_alike, solve_over_time


@dataclass_transform(frozen_default=True, kw_only_default=True, field_specifiers=(parameter,))
class _Declared:
    """Makes each subclass an immutable, keyword-only dataclass of declared parameters."""

    symbols: ClassVar[Mapping[str, str]] = {}
    _declared: ClassVar[dict[str, Parameter]]
    _stackable: ClassVar[bool]

    def __init_subclass__(cls, *, _stackable: bool = False) -> None:
        # A stackable model's rules accept a column of values for each rate, so that a sweep
        # solves many cases at once. A subclass may add rules that do not: it is not inherited.
        cls._stackable, cls._declared = _stackable, {}
        made: Any = dataclasses.dataclass(frozen=True, kw_only=True)(cls)
        for field in dataclasses.fields(made):
            if "parameter" not in field.metadata:
                raise TypeError(f"declare {cls.__name__}.{field.name} with parameter(...)")
            declared = field.metadata["parameter"]
            symbol = cls.symbols.get(field.name, declared.symbol)
            cls._declared[field.name] = dataclasses.replace(
                declared, name=field.name, symbol=symbol
            )


class Model(_Declared, ABC):
    """A repair shop as a Markov chain. Models are immutable and take keywords only.

    A subclass declares its parameters with :func:`parameter` and defines :meth:`state_space`,
    :meth:`rules` and :meth:`quantities`. It may set ``own_measures`` to the meanings of the
    measures it adds, and ``symbols`` to other letters for inherited parameters.
    """

    machines: int = parameter("count", "machines that should be running", symbol="M", minimum=1)
    failure_rate: float = parameter("rate", "failure rate of one running machine", symbol="λ")
    repair_rate: float = parameter("rate", "repair rate of one repairer", symbol="μ")

    own_measures: ClassVar[Mapping[str, str]] = {}

    # What a model defines

    @abstractmethod
    def state_space(self) -> StateSpace:
        """Each state variable and its values. Combinations that cannot be reached are dropped."""

    @abstractmethod
    def rules(self, s: States) -> Iterable[Rule]:
        """The transition table. ``s`` has an array for each state variable."""

    @abstractmethod
    def quantities(self, s: States) -> Mapping[str, Any]:
        """Values per state whose means are measures: ``busy``, and any others.

        ``idle`` and ``away`` are 0 unless given. ``throughput`` is the rate at which the number
        of failed machines falls, unless given.
        """

    def failed(self, s: States) -> Array:
        """The number of failed machines in each state; by default the variable ``failed``."""
        return s.failed

    def start_state(self) -> Mapping[str, Any]:
        """The state at time zero. A variable that is not named takes its first value."""
        return {}

    def check(self) -> None:
        """Raise :class:`ParameterError` if the parameters do not fit together."""

    @property
    def fleet_size(self) -> int:
        """All machines, spares included."""
        return self.machines

    def _steady_measures(self, s: States, probabilities: Array) -> dict[str, Array]:
        """Long-run measures that are not the mean of a value per state."""
        return {}

    # Parameters

    def __post_init__(self) -> None:
        self._accept(self.parameters)

    def _accept(self, values: Mapping[str, Any]) -> None:
        resized = not self._stackable
        for name, value in values.items():
            declared = self._parameter(name)
            vars(self)[name] = declared.validate(value)
            if declared.kind == "count":
                refuse_above(MAX_COUNT, vars(self)[name], name + " is {}")
            resized = resized or not declared.continuous
        self.check()
        if resized and (size := count_states(self.state_space())) > MAX_STATES:
            counts = (name for name, p in self._declared.items() if p.kind == "count")
            given = ", ".join(f"{name}={getattr(self, name)}" for name in counts)
            raise TooLargeError(f"{given} gives up to {size:,} states; the limit is {MAX_STATES:,}")

    @classmethod
    def _parameter(cls, name: str) -> Parameter:
        if name not in cls._declared:
            raise ParameterError(
                unknown_name(name, cls._declared, f"a parameter of {cls.__name__}")
            )
        return cls._declared[name]

    @classmethod
    def describe_parameters(cls) -> dict[str, Parameter]:
        """The declaration of each parameter, by name."""
        return dict(cls._declared)

    @classmethod
    def describe_measures(cls) -> dict[str, str]:
        """The meaning of each measure, by name."""
        return {**MEASURES, **cls.own_measures}

    @property
    def parameters(self) -> dict[str, Any]:
        """The value of each parameter, by name."""
        return {name: getattr(self, name) for name in self._declared}

    def replace(self, **changes: Any) -> Self:
        """A copy with some parameters changed."""
        changed = object.__new__(type(self))
        vars(changed).update(self.parameters)
        changed._accept(changes)
        return changed

    # Answers

    def chain(self) -> Chain:
        """The Markov chain that the rules give."""
        layout = lay_out(self)
        return Chain(layout.index, layout.graph, layout.start)

    def transitions(self) -> pd.DataFrame:
        """A row per transition: its ``rule``, ``source``, ``target`` and ``rate``."""
        layout = lay_out(self)
        graph, states = layout.graph, layout.index.to_flat_index()
        return pd.DataFrame(
            {
                "rule": layout.rule_of_transition,
                "source": states[graph.source],
                "target": states[graph.target],
                "rate": graph.rates[0],
            }
        )

    def steady_state(self) -> SteadyState:
        """The long-run probabilities and measures, from the start state."""
        return solve_alike([self])[0]

    def transient(self, times: Times) -> Transient:
        """The probabilities and measures at each time, in the order given."""
        return solve_over_time(self, times, averaged=False)

    def time_average(self, times: Times) -> Transient:
        """For each time t, the probabilities and measures averaged over [0, t]."""
        return solve_over_time(self, times, averaged=True)

    def expected_cost(self, prices: Mapping[str, float], horizon: float) -> float:
        """The expected total cost over [0, horizon].

        ``prices`` gives the cost per unit time of one unit of each measure that it names, such
        as ``{"failed": 10, "busy": 55}``. A price on ``throughput`` is a cost per repair.
        """
        if not is_number(horizon) or horizon < 0:
            raise ValueError(f"horizon must be a finite number, 0 or more; got {shown(horizon)}")
        # A variance does not add up over time, so it cannot be priced.
        averages = self.time_average(horizon).measures.iloc[0].drop("failed_variance")
        return horizon * priced(prices, averages)

    def reliability(self, times: Times) -> pd.Series:
        """The probability, by time, that there has been no shortage so far."""
        layout = lay_out(self)
        return survival(layout.graph, layout.start, self._short(layout), times).rename(
            "reliability"
        )

    def mean_time_to_failure(self) -> float:
        """Mean time from the start state to the first shortage.

        It is ``inf`` if a shortage may never come, or if the mean is above 1e308.
        """
        layout = lay_out(self)
        return mean_time_to(layout.graph, layout.start, self._short(layout))

    def _short(self, layout: Layout) -> Array:
        return self.failed(layout.states) > self.fleet_size - self.machines


class ModelWithSpares(Model):
    """A :class:`Model` whose fleet has spares of one kind."""

    spares: int = parameter("count", "spare machines", symbol="S", default=0)
    spare_failure_rate: float = parameter(
        "rate", "failure rate of one spare on standby", symbol="α", default=0.0
    )

    @property
    def fleet_size(self) -> int:
        return self.machines + self.spares

    def total_failure_rate(self, failed: Any) -> Array:
        """λ(n): the rate of the next failure, of a running machine or a spare, with n failed."""
        operating = np.clip(self.fleet_size - failed, 0, self.machines)
        standby = np.maximum(self.spares - failed, 0)
        return operating * self.failure_rate + standby * self.spare_failure_rate

    def failure_rule(self, s: States) -> Rule:
        """The rule "one more machine fails", for a state variable named ``failed``."""
        return Rule(
            "failure",
            when=s.failed < self.fleet_size,
            to={"failed": s.failed + 1},
            rate=self.total_failure_rate(s.failed),
        )


def priced(prices: Mapping[str, float], measured: pd.Series) -> float:
    """The sum of price × measure."""
    total = 0.0
    for name, price in prices.items():
        if name not in measured:
            raise ValueError(
                unknown_name(name, measured.index, "a measure that can be priced here")
            )
        if not is_number(price):
            raise ValueError(f"the price of {name} must be a finite number; got {shown(price)}")
        if price != 0:  # a free measure may be infinite
            total += price * float(measured[name])
    return total
