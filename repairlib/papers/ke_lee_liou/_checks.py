"""A check on the printed tables that needs no chain."""

import pandas as pd

from .._audit import last_digit
from ._cases import TABLES, printed_columns, printed_models


def flow_balance() -> pd.DataFrame:
    """Failures and repairs per unit time in each column of Tables 1–6, from printed cells alone.

    ``failures`` is λE[O] + αE[S] and ``repairs`` is μE[B]. A column ``balances`` if they differ
    by no more than the rounding of those cells allows.
    """
    rows = []
    for (source, case), model in printed_models().items():
        if source in TABLES:
            cells = [printed_columns()[source, case][name] for name in ("E[O]", "E[S]", "E[B]")]
            rates = model.failure_rate, model.spare_failure_rate, model.repair_rate
            pairs = list(zip(rates, cells, strict=True))
            running, standby, repairs = (rate * float(cell) for rate, cell in pairs)
            rounding = sum(rate * last_digit(cell) / 2 for rate, cell in pairs)
            balances = abs(running + standby - repairs) <= rounding
            rows.append((source, case, model.policy, running + standby, repairs, balances))
    return pd.DataFrame(
        rows, columns=["source", "case", "policy", "failures", "repairs", "balances"]
    )
