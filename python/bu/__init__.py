"""A solver for linear programs that are solved again and again, and the basis updates behind it."""

import importlib
from types import ModuleType
from typing import TYPE_CHECKING

from ._basis import Basis, SingularError, Stats, schemes
from ._library import BuError, version
from ._linprog import linprog
from ._model import Model
from ._results import (
    AT_LOWER,
    AT_UPPER,
    BASIC,
    AccuracyWarning,
    Batch,
    Bound,
    InfeasibleSet,
    Progress,
    Ranges,
    Solution,
    Standing,
)

if TYPE_CHECKING:
    from . import cvxpy as cvxpy

__version__ = version()
__all__ = [
    "AT_LOWER",
    "AT_UPPER",
    "BASIC",
    "AccuracyWarning",
    "Basis",
    "Batch",
    "Bound",
    "BuError",
    "InfeasibleSet",
    "Model",
    "Progress",
    "Ranges",
    "SingularError",
    "Solution",
    "Standing",
    "Stats",
    "linprog",
    "schemes",
]


def __getattr__(name: str) -> ModuleType:
    """bu.cvxpy needs CVXPY, so it is imported on first use."""
    if name == "cvxpy":
        return importlib.import_module(".cvxpy", __name__)
    raise AttributeError(f"module 'bu' has no attribute '{name}'")
