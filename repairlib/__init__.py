"""Markov models of the machine repair problem.

The public interface is the names in ``__all__`` here and in ``repairlib.plots``,
``repairlib.report``, ``repairlib.checks`` and ``repairlib.papers``.
"""

from importlib import import_module
from typing import Any

__version__ = "1.0.0"

# Names load on first use, so that the command line starts without the numerics.
_HOMES = {
    "Chain": "_chain",
    "TooLargeError": "_chain",
    "MODELS": "_models",
    "Classic": "_models",
    "ExtraRepairer": "_models",
    "MixedStandbys": "_models",
    "RetrialBreakdowns": "_models",
    "ServerVacations": "_models",
    "SynchronousVacation": "_models",
    "Model": "_models",
    "ModelWithSpares": "_models",
    "Parameter": "_models",
    "ParameterError": "_models",
    "Rule": "_models",
    "SteadyState": "_models",
    "Transient": "_models",
    "parameter": "_models",
    "steady_states": "_studies.sweep",
    "sweep": "_studies.sweep",
    "Optimum": "_studies.objective",
    "direct_search": "_studies.search",
    "optimise_rates": "_studies.search",
    "particle_swarm": "_studies.swarm",
    "derivative": "_studies.sensitivity",
    "simulate": "_studies.simulation",
    "simulate_transient": "_studies.simulation",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'repairlib' has no attribute {name!r}")
    return getattr(import_module(f"repairlib.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted(__all__)
