"""Run the library and its peers side by side, and print time and accuracy as Markdown."""

import argparse
import multiprocessing
import platform
import re
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import asdict
from functools import partial
from importlib.metadata import version
from importlib.util import find_spec

import numpy as np

from repairlib import Classic

from . import solvers
from .shop import Array, Shop

Solver = Callable[[], Array]
Results = dict[str, tuple[float, Array]]
PATIENCE = 150  # seconds
OPTIONAL = {
    "quantecon": ("`gth_solve`", solvers.quantecon_gth),
    "stormpy": ("Storm", solvers.storm),
}


def timed(contenders: dict[str, Solver], repeats: int) -> Results:
    """Median seconds and the answer. An untimed first run compiles; then they take turns."""
    answers = {name: solve() for name, solve in contenders.items()}
    seconds: dict[str, list[float]] = {name: [] for name in contenders}
    for _ in range(repeats):
        for name, solve in contenders.items():
            if sum(seconds[name]) < 15:
                began = time.perf_counter()
                solve()
                seconds[name].append(time.perf_counter() - began)
    return {name: (statistics.median(seconds[name]), answers[name]) for name in contenders}


def compare(work: str, results: Results, exact: Array, *, relative: bool = True) -> None:
    counted = exact > 1e-290 if relative else np.ones(exact.shape, dtype=bool)
    for name, (seconds, answer) in results.items():
        error = np.abs(answer - exact)[counted] / (exact[counted] if relative else 1)
        print(
            f"| {work} | {name} | {1000 * seconds:,.1f} | {seconds / results['repairlib'][0]:,.1f} "
            f"| {error.max():.0e} | {(answer < 0).sum():,} |",
            flush=True,
        )
        work = ""


def steady(work: str, shop: Shop, repeats: int, optional: bool) -> None:
    contenders = {"repairlib": solvers.ours, "`spsolve`": solvers.sparse_lu}
    results = timed({name: partial(solve, shop) for name, solve in contenders.items()}, repeats)
    unanswered = []
    for package, (name, solve) in OPTIONAL.items():
        if optional and find_spec(package):
            # An iterative peer may never converge, so these run where they can be stopped.
            with multiprocessing.get_context("spawn").Pool(1) as pool:
                pool.apply(solve, [Shop.of_size(2, 1, 1)])
                try:
                    results[name] = pool.apply_async(solvers.once, [solve, shop]).get(PATIENCE)
                except multiprocessing.TimeoutError:
                    unanswered.append(name)
    compare(work, results, shop.exact_steady_state())
    for name in unanswered:
        print(f"| | {name} | no answer in {PATIENCE} s | | | |")


def many_rates(repeats: int) -> None:
    shop = Shop.of_size(10, 5, 7)
    centre = np.array([getattr(shop, name) for name in solvers.SWEPT])
    rates = centre * 2 ** np.random.default_rng(1).uniform(-1, 1, (1000, len(centre)))
    cases = (Shop(**asdict(shop) | dict(zip(solvers.SWEPT, row, strict=True))) for row in rates)
    exact = [case.exact_steady_state()[solvers.first_shortage(shop) :].sum() for case in cases]
    contenders: dict[str, Solver] = {
        "repairlib": partial(solvers.ours_sweep, shop, rates),
        "stacked `solve`": partial(solvers.stacked_lu, shop, rates),
    }
    compare("1,000 sets of rates", timed(contenders, repeats), np.array(exact))


def over_time(repeats: int) -> None:
    shop, times = Shop.of_size(200, 40, 30), np.arange(1, 101) / 10
    contenders: dict[str, Solver] = {
        "repairlib": partial(solvers.ours_transient, shop, times),
        "`expm_multiply`": partial(solvers.exponential, shop, times),
    }
    compare("100 times", timed(contenders, repeats), shop.exact_transient(0.1, 100), relative=False)


def peak_megabytes(model: str) -> tuple[float, float]:
    """A fresh process's peak memory after a tiny solve, and after this one (Linux only)."""
    script = f"""
from repairlib import *
for model in Classic(machines=2, repairers=1, failure_rate=1, repair_rate=1), {model}:
    model.steady_state().measures
    print(open("/proc/self/status").read())"""
    output = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    )
    before, after = (
        int(peak) * 1024 / 1e6 for peak in re.findall(r"VmHWM:\s*(\d+)", output.stdout)
    )
    return before, after


def growth(repeats: int) -> None:
    print("\n| Model | Time (ms) | Peak memory (MB) | Of which the solve (MB) |\n|---|--:|--:|--:|")
    models = {"`ServerVacations`, 217,251 states": solvers._model(Shop.of_size(2000, 200, 100))}
    for size in (100_000, 1_000_000):
        models[f"`Classic`, {size:,} machines"] = Classic(
            machines=size,
            spares=size // 10,
            repairers=size // 20,
            failure_rate=1,
            spare_failure_rate=0.05,
            repair_rate=25,
        )
    for name, model in models.items():
        seconds, _ = timed({name: model.steady_state}, repeats)[name]
        before, after = peak_megabytes(repr(model))
        print(f"| {name} | {1000 * seconds:,.0f} | {after:.0f} | {after - before:.0f} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=31)
    parser.add_argument("--scipy-only", action="store_true", help="leave out QuantEcon and Storm")
    options = parser.parse_args()
    packages = [p for p in ("numpy", "scipy", "numba", *OPTIONAL) if find_spec(p)]
    print(f"Python {platform.python_version()},", ", ".join(f"{p} {version(p)}" for p in packages))
    print(
        "\n| Work | Solver | Time (ms) | × ours | Worst error | Negative |"
        "\n|---|---|--:|--:|--:|--:|"
    )
    optional = not options.scipy_only
    steady("Reliable machines", Shop(10, 5, 7, 2.0, 1e-4, 0.0), options.repeats, optional)
    steady("100 states", Shop.of_size(10, 5, 7), options.repeats, optional)
    steady("7,006 states", Shop.of_size(200, 40, 30), options.repeats, optional)
    steady("217,251 states", Shop.of_size(2000, 200, 100), options.repeats, optional=False)
    many_rates(options.repeats)
    over_time(options.repeats)
    if sys.platform == "linux":
        growth(options.repeats)


if __name__ == "__main__":
    main()
