"""The shops behind the paper's tables and figures."""

from collections.abc import Mapping
from types import MappingProxyType

from ..._models import ExtraRepairer

TIMES = range(21)

EXAMPLE = ExtraRepairer(
    machines=10,
    threshold=3,
    failure_rate=0.15,
    repair_rate=1.1,
    extra_repair_rate=1.2,
    return_rate=1,
    extra_return_rate=2,
)

#: The shops of each table, by its name. Table 3 omits μ₂, which is taken from Tables 1 and 2.
TABLE_CASES: Mapping[str, tuple[ExtraRepairer, ...]] = MappingProxyType(
    {
        "Table 1": tuple(EXAMPLE.replace(threshold=n) for n in (3, 4)),
        "Table 2": tuple(EXAMPLE.replace(threshold=n) for n in (5, 6)),
        "Table 3": tuple(
            EXAMPLE.replace(machines=10 * k, threshold=4 * k) for k in (1, 2, 3, 4, 5)
        ),
    }
)


def _varied(*rates: str) -> tuple[ExtraRepairer, ...]:
    shop = EXAMPLE.replace(threshold=6, failure_rate=0.3, return_rate=3, extra_return_rate=4)
    return tuple(
        shop.replace(**{rate: factor * getattr(shop, rate) for rate in rates})
        for factor in (0.5, 1, 2)
    )


#: The shops of each pair of figures. The captions give the rates that are held fixed. Our text
#: lacks the legends, so the others are half, once and twice their value in the other captions.
FIGURE_CASES: Mapping[str, tuple[ExtraRepairer, ...]] = MappingProxyType(
    {
        "Figs. 2–3": _varied("failure_rate"),
        "Figs. 4–5": _varied("repair_rate", "extra_repair_rate"),
        "Figs. 6–7": _varied("return_rate", "extra_return_rate"),
    }
)
