"""The models, a file each, and the base that turns their rules into chains and measures."""

from .base import Model, ModelWithSpares
from .classic import Classic
from .extra_repairer import ExtraRepairer
from .mixed_standbys import MixedStandbys
from .parameters import Parameter, ParameterError, parameter
from .results import SteadyState, Transient
from .retrial_breakdowns import RetrialBreakdowns
from .rules import Rule
from .server_vacations import ServerVacations
from .synchronous_vacation import SynchronousVacation

MODELS: dict[str, type[Model]] = {
    "classic": Classic,
    "server-vacations": ServerVacations,
    "synchronous-vacation": SynchronousVacation,
    "extra-repairer": ExtraRepairer,
    "retrial-breakdowns": RetrialBreakdowns,
    "mixed-standbys": MixedStandbys,
}

__all__ = [
    "MODELS",
    "Classic",
    "ExtraRepairer",
    "MixedStandbys",
    "Model",
    "ModelWithSpares",
    "Parameter",
    "ParameterError",
    "RetrialBreakdowns",
    "Rule",
    "ServerVacations",
    "SteadyState",
    "SynchronousVacation",
    "Transient",
    "parameter",
]
