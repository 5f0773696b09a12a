"""The paper's cost and its names for the measures."""

from dataclasses import asdict, dataclass
from typing import Any

import pandas as pd

from ..._models import SteadyState
from .._paper import Setting

# Every measure in the paper's tables means what the library's does.
SYMBOLS = {
    "A.V.": "availability",
    "E[F]": "failed",
    "E[Fq]": "waiting",
    "E[O]": "operating",
    "E[S]": "standby",
    "E[B]": "busy",
    "E[V]": "away",
    "E[I]": "idle",
    "M.A.": "machine_availability",
    "O.U.": "utilization",
}


@dataclass(frozen=True, kw_only=True)
class Costs:
    """The prices per unit time of equation 31, by default the published ones.

    Call it on a steady state to get the cost per unit time, or give it to an optimiser.
    """

    failed_cost: float = 10.0
    shortage_cost: float = 125.0
    standby_cost: float = 50.0
    busy_cost: float = 75.0
    idle_cost: float = 40.0
    repairer_cost: float = 80.0
    vacation_reward: float = 60.0

    def __post_init__(self) -> None:
        for name, price in asdict(self).items():
            Setting(0.0, "price").validate(name, price)

    def __call__(self, steady: SteadyState) -> float:
        return float(self.total(steady.measures, steady.model.machines))

    def terms(self, measures: Any, machines: int) -> dict[str, Any]:
        """The seven terms of the cost, for one set of measures or for each row of a sweep."""
        busy, idle, away = measures["busy"], measures["idle"], measures["away"]
        return {
            "failed machines": self.failed_cost * measures["failed"],
            "lost production": self.shortage_cost * (machines - measures["operating"]),
            "spares on standby": self.standby_cost * measures["standby"],
            "busy repairers": self.busy_cost * busy,
            "idle repairers": self.idle_cost * idle,
            "wages": self.repairer_cost * (busy + idle + away),
            "other work done": -self.vacation_reward * away,
        }

    def total(self, measures: Any, machines: int) -> Any:
        """The sum of :meth:`terms`."""
        return sum(self.terms(measures, machines).values())


def paper_measures(steady: SteadyState) -> pd.Series:
    """A column of Tables 2–4: the cost at the published prices, then the measures by symbol."""
    measures = {symbol: steady.measures[name] for symbol, name in SYMBOLS.items()}
    return pd.Series({"cost": Costs()(steady), **measures})
