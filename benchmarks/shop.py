"""The benchmark's shop under multiple vacations, written out again without the library.

Every solver's answer lists the states (i present, n failed) with i ≤ n, by n and then by i.
"""

from dataclasses import dataclass
from decimal import Decimal, localcontext
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

Array = NDArray[Any]


@dataclass(frozen=True)
class Shop:
    """The rates may be columns, for many cases at once."""

    machines: int
    spares: int
    repairers: int
    repair_rate: Any
    failure_rate: Any = 1.0
    spare_failure_rate: Any = 0.05
    return_rate: Any = 1.0

    @classmethod
    def of_size(cls, machines: int, spares: int, repairers: int) -> "Shop":
        return cls(machines, spares, repairers, repair_rate=1.25 * machines / repairers)

    def transitions(self) -> tuple[int, Array, Array, Array]:
        """The number of states, and the source, target and rate of each transition."""
        top, crew = self.machines + self.spares, self.repairers
        exists = np.arange(crew + 1) <= np.arange(top + 1)[:, None]
        n, i = np.nonzero(exists)
        number = np.cumsum(exists).reshape(exists.shape) - 1
        failing = np.minimum(self.machines, top - n) * self.failure_rate
        failing = failing + np.maximum(self.spares - n, 0) * self.spare_failure_rate
        moves = [
            (n < top, n + 1, i, failing),
            ((n > i) & (i < crew), n, i + 1, (crew - i) * self.return_rate),
            (i > 0, n - 1, i - (n == i), i * self.repair_rate),
        ]
        source = np.concatenate([np.flatnonzero(when) for when, *_ in moves])
        target = np.concatenate([number[to_n[when], to_i[when]] for when, to_n, to_i, _ in moves])
        rate = np.concatenate([rate[..., when] for when, _, _, rate in moves], axis=-1)
        return len(n), source, target, rate

    def transposed_generator(self) -> sparse.csc_array:
        size, source, target, rate = self.transitions()
        every = np.arange(size)
        where = np.concatenate([target, every]), np.concatenate([source, every])
        values = np.concatenate([rate, -np.bincount(source, rate, size)])
        return sparse.csc_array((values, (where[0].astype("i4"), where[1].astype("i4"))))

    def exact_steady_state(self) -> Array:
        """In 50-digit decimals, by a recursion that suits this policy alone.

        The crew shrinks only from (i, i), so a cut gives that state's weight from those with one
        repairer fewer, and the other states with i present solve a tridiagonal system.
        """
        with localcontext(prec=50):
            top, crew, zero = self.machines + self.spares, self.repairers, Decimal(0)
            failing = [
                min(self.machines, top - n) * Decimal(self.failure_rate)
                + max(self.spares - n, 0) * Decimal(self.spare_failure_rate)
                for n in range(top + 1)
            ]
            weight: dict[tuple[int, int], Decimal] = {}
            arriving = [zero] * (top + 1)
            for i in range(min(crew, top) + 1):
                down, up = i * Decimal(self.repair_rate), (crew - i) * Decimal(self.return_rate)
                pivot, inflow, escape, handed_down = {}, {}, zero, zero
                for n in range(top, i, -1):
                    leaving = up + failing[n] * escape
                    pivot[n], inflow[n] = down + leaving, arriving[n] + handed_down
                    escape, handed_down = leaving / pivot[n], down * inflow[n] / pivot[n]
                weight[i, i] = sum(arriving[i:]) / down if i else Decimal(1)
                for n in range(i + 1, top + 1):
                    weight[n, i] = (failing[n - 1] * weight[n - 1, i] + inflow[n]) / pivot[n]
                arriving = [up * weight[n, i] if n > i else zero for n in range(top + 1)]
            total = sum(weight.values())
            return np.array([float(weight[state] / total) for state in sorted(weight)])

    def exact_transient(self, step: float, steps: int) -> Array:
        """By a Taylor series of positive terms, in extended precision."""
        size, source, target, rate = self.transitions()
        flows = sparse.csr_array((rate.astype(np.longdouble), (target, source)), (size, size))
        out = flows.sum(axis=0)
        shifted = (flows + sparse.diags_array(out.max() - out)) * np.longdouble(step)
        rows = [np.eye(1, size, dtype=np.longdouble)[0]]
        for _ in range(steps):
            term = total = rows[-1]
            order = 0
            while term.sum() > 1e-22 * total.sum():
                order += 1
                term = shifted @ term / order
                total = total + term
            rows.append(total / total.sum())
        return np.array(rows[1:], dtype=float)
