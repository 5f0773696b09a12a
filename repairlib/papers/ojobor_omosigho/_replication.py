"""Our value for each printed one, and what each part of the reconstruction contributes."""

import re
from collections.abc import Sequence

from ..._models import ExtraRepairer
from .._audit import agrees, printed_rows
from .._paper import Contribution, Printed, Recomputed
from ._cases import EXAMPLE, TIMES
from ._conclusions import conclusions, over_time
from ._reconstruction import RECONSTRUCTION_PARTS, reconstruction

__all__ = ["conclusions", "contributions", "recompute"]


def recompute(rows: Sequence[Printed]) -> list[Recomputed]:
    return [
        Recomputed(float(over_time(shop).loc[time, measure]), value)
        for (shop, time, measure), value in zip(map(_cell, rows), _rebuilt(rows), strict=True)
    ]


def contributions() -> list[Contribution]:
    """Counted over the values after t = 0, which the start state alone does not settle."""
    rows = [row for row in printed_rows("extra-repairer") if row.case != "t = 0"]
    variants: dict[str, tuple[str, ...]] = {"whole reconstruction": ()}
    variants |= {f"without: {said}": (part,) for part, said in RECONSTRUCTION_PARTS.items()}
    printed = [row.printed for row in rows]
    return [
        Contribution(name, sum(map(agrees, printed, _rebuilt(rows, without))), len(rows))
        for name, without in variants.items()
    ]


def _cell(row: Printed) -> tuple[ExtraRepairer, int, str]:
    """A printed value's shop, time and measure. Where no time is printed, it is the last."""
    given = {k: int(v) for k, v in re.findall(r"(\w) = (\d+)", f"{row.case} {row.quantity}")}
    shop = EXAMPLE.replace(machines=given.get("M", EXAMPLE.machines), threshold=given["N"])
    measure = "Var" if row.case == "Var" else row.quantity.partition(",")[0]
    return shop, given.get("t", TIMES[-1]), measure


def _rebuilt(rows: Sequence[Printed], without: tuple[str, ...] = ()) -> list[float]:
    """The one reconstruction, for every row."""
    cells = [_cell(row) for row in rows]
    tables = {shop: reconstruction(shop, without=without) for shop in {cell[0] for cell in cells}}
    if "variance_over_time" not in without:
        # Var is taken down the paper's own column of E[F] wherever it prints one. That tests
        # how Var was formed even for Table 1, whose columns we cannot rebuild.
        columns = {shop: table["E[F]"].copy() for shop, table in tables.items()}
        for row, (shop, time, measure) in zip(rows, cells, strict=True):
            if measure == "E[F]" and row.case.startswith("t =") and time > 0:
                columns[shop].loc[time] = float(row.printed)
        tables = {shop: table.assign(Var=columns[shop].var()) for shop, table in tables.items()}
    return [float(tables[shop].loc[time, measure]) for shop, time, measure in cells]
