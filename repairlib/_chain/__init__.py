"""Finite continuous-time Markov chains and their solvers. Nothing here knows of machines."""

from .chain import Chain
from .limits import TooLargeError

__all__ = ["Chain", "TooLargeError"]
