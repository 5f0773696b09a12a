"""Wang, Wang, Liou and Zhang (2019): retrials and working breakdowns under the N policy."""

from ._cases import paper_sensitivities, study_cases
from ._design import best_design, search_ranges
from ._formulas import Profit, paper_measures, paper_profit
from ._inputs import PAPER as PAPER
from ._levels import level_recursion
from ._reconstruction import Reconstruction
from ._tables import paper_designs

__all__ = [
    "Profit",
    "Reconstruction",
    "best_design",
    "level_recursion",
    "paper_designs",
    "paper_measures",
    "paper_profit",
    "paper_sensitivities",
    "search_ranges",
    "study_cases",
]
