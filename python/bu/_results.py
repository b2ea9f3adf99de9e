"""What solves give back."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._arrays import Floats, Integers

AT_LOWER, AT_UPPER, BASIC = range(3)

# By bu_verdict and by bu_proof.
STATUSES = (
    "",
    "optimal",
    "infeasible",
    "unbounded",
    "pivot-limit",
    "time-limit",
    "failed",
    "stopped",
)
PROOFS = ("none", "strict", "tolerance")


class AccuracyWarning(UserWarning):
    """A verdict is right for the numbers as given, but hangs on their last digits."""


class Standing(NamedTuple):
    """A basis: AT_LOWER, AT_UPPER or BASIC for each column, and for each row's activity."""

    columns: NDArray[np.int8]
    rows: NDArray[np.int8]


@dataclass(frozen=True)
class Progress:
    phase: str
    iterations: int
    barrier_steps: int
    solved: int
    """Problems of a batch."""
    objective: float
    """At the present point, which need not be feasible; NaN if there is none, as in a phase 1."""
    seconds: float


@dataclass(frozen=True, eq=False)
class Solution:
    """A vector that the status gives no meaning is NaN. After a limit or a failure, the proof is
    "none", and the vectors and the errors are those of the last point."""

    status: str
    """optimal, infeasible, unbounded, pivot-limit, time-limit, stopped or failed."""
    proof: str
    """strict, tolerance or none."""
    objective: float
    values: Floats
    """The optimum, or the start of the ray."""
    activities: Floats
    duals: Floats
    """The objective's rate of change with each row's bound. If infeasible, a Farkas ray."""
    reduced_costs: Floats
    ray: Floats
    iterations: int
    seconds: float
    method: str = ""
    """The one asked for, or the first that has contributed to the answer."""
    method_reason: str = ""
    reason: str = ""
    """For a limit, a failure, a proof within tolerance or an AccuracyWarning."""
    primal_error: float = np.nan
    """This and the rest are shares of their sums' terms, and NaN where they do not apply."""
    dual_error: float = np.nan
    gap: float = np.nan
    ray_error: float = np.nan
    ray_margin: float = np.nan


@dataclass(frozen=True, eq=False)
class Batch:
    """As in a Solution, with an item or a row for each problem."""

    status: NDArray[np.str_]
    proof: NDArray[np.str_]
    objective: Floats
    values: Floats
    duals: Floats
    iterations: Integers


@dataclass(frozen=True, eq=False)
class Ranges:
    """How far each number can move, by itself, while the basis stays optimal. Each array has a row
    of the least and the greatest value for each column or row. Equal bounds move together."""

    cost: Floats
    lower: Floats
    upper: Floats
    row_lower: Floats
    row_upper: Floats


class Bound(NamedTuple):
    """A member of an infeasible set."""

    kind: str
    """row or column."""
    at: int
    name: str | None
    side: str
    """lower or upper."""
    value: float

    def __str__(self) -> str:
        sign = ">=" if self.side == "lower" else "<="
        return f"{self.kind} {self.name or self.at} {sign} {self.value!r}"


@dataclass(frozen=True)
class InfeasibleSet:
    """Bounds of rows and of columns that cannot all hold."""

    rows: list[Bound]
    columns: list[Bound]
    is_irreducible: bool
    """Whether they are proved to be feasible without any one of them."""
    reason: str
    """Why not, after a limit, a stop or a failure."""

    def __str__(self) -> str:
        return "\n".join(map(str, self.rows + self.columns))
