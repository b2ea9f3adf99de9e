"""A solver for CVXPY: problem.solve(solver=bu.cvxpy.BU()). Its options are those of Model.solve."""

from dataclasses import dataclass
from typing import Any, Unpack

import cvxpy.settings as names
import numpy as np
import scipy.sparse
from cvxpy.reductions import solution as reduced
from cvxpy.reductions.solvers import utilities
from cvxpy.reductions.solvers.conic_solvers.conic_solver import ConicSolver

from ._arrays import Floats
from ._model import Model
from ._options import Options
from ._results import Solution

STATUSES = {
    "optimal": names.OPTIMAL,
    "infeasible": names.INFEASIBLE,
    "unbounded": names.UNBOUNDED,
}


class Posed:
    """CVXPY writes x >= 0 as rows. Here each inequality with one entry is a bound again, if the
    entry is a power of two. A division by any other would round, and so change the model."""

    def __init__(self, data: dict[str, Any]) -> None:
        a, b = scipy.sparse.csr_array(data[names.A], copy=True), np.ravel(data[names.B])
        a.eliminate_zeros()
        is_equation = np.arange(len(b)) < data[ConicSolver.DIMS].zero
        self.is_bound = (np.diff(a.indptr) == 1) & ~is_equation
        entries = a.data[a.indptr[:-1][self.is_bound]]
        self.is_bound[self.is_bound] = np.abs(np.frexp(entries)[0]) == 0.5
        self.a, self.cost = a[~self.is_bound], data[names.C]
        self.row_lower = np.where(is_equation, b, -np.inf)[~self.is_bound]
        self.row_upper = b[~self.is_bound]
        singles = a[self.is_bound]
        self.column, self.entry = singles.indices, singles.data
        self.limit = b[self.is_bound] / self.entry
        self.lower, self.upper = np.full(a.shape[1], -np.inf), np.full(a.shape[1], np.inf)
        problem = data[names.PARAM_PROB]  # not every version of CVXPY copies its bounds to `data`
        for bounds, given in (self.lower, problem.lower_bounds), (self.upper, problem.upper_bounds):
            if given is not None:
                bounds[:] = given
        np.maximum.at(self.lower, self.column[self.entry < 0], self.limit[self.entry < 0])
        np.minimum.at(self.upper, self.column[self.entry > 0], self.limit[self.entry > 0])
        tightest = np.where(self.entry < 0, self.lower[self.column], self.upper[self.column])
        self.is_tightest = self.limit == tightest

    def multipliers(self, duals: Floats, reduced_costs: Floats) -> Floats:
        """A reduced cost goes to the first row that sets the bound which it needs."""
        rate = -reduced_costs[self.column] / self.entry
        binds = np.flatnonzero((rate > 0) & self.is_tightest)
        first = binds[np.unique(self.column[binds], return_index=True)[1]]
        result = np.zeros(len(self.is_bound))
        result[~self.is_bound] = -duals
        result[np.flatnonzero(self.is_bound)[first]] = rate[first]
        return result

    def optimal_duals(self, found: Solution) -> Floats:
        """Away from its bound, a reduced cost is only rounding."""
        rates = found.reduced_costs
        rests = found.values == np.where(rates > 0, self.lower, self.upper)
        return self.multipliers(found.duals, np.where(rests, rates, 0))

    def farkas_ray(self, found: Solution) -> Floats:
        """y, with A.T @ y = 0 and b @ y < 0, and y >= 0 for the inequalities. The bounds that a
        variable has as attributes take part, but have no entry."""
        crossing = self.lower - self.upper
        if not (crossing > 0).any():
            return self.multipliers(found.duals, -(self.a.T @ found.duals))
        no_rows, unit = np.zeros(self.a.shape[0]), np.zeros(len(crossing))
        unit[crossing.argmax()] = 1
        return self.multipliers(no_rows, unit) + self.multipliers(no_rows, -unit)


@dataclass
class Held:
    posed: Posed
    model: Model


def model_for(posed: Posed, held: Held | None) -> Model:
    """With the same A, the factors carry over; with the same shape, the basis."""
    is_alike = held is not None and held.posed.a.shape == posed.a.shape
    if held and is_alike and (held.posed.a != posed.a).nnz == 0:
        held.model.set_cost(posed.cost)
        held.model.set_bounds(posed.lower, posed.upper)
        held.model.set_row_bounds(posed.row_lower, posed.row_upper)
        return held.model
    model = Model(posed.cost, posed.a, posed.row_lower, posed.row_upper, posed.lower, posed.upper)
    if held and is_alike:
        model.basis = held.model.basis
    return model


class BU(ConicSolver):
    """For linear programs. Solving again after a change of parameters starts warm."""

    BOUNDED_VARIABLES = True

    def __init__(self, **options: Unpack[Options]) -> None:
        """The options hold for each solve, unless that gives others. Problem.solve keeps the
        keyword `method` for itself, so this is the place for ours."""
        super().__init__()
        self.options = options

    def name(self) -> str:
        return "BU"

    def __eq__(self, other: object) -> bool:
        """CVXPY keeps what it has compiled, with its solver and its warm start, only for an equal
        solver."""
        return type(other) is type(self) and vars(other) == vars(self)

    def __hash__(self) -> int:
        return hash(type(self))

    def import_solver(self) -> None:
        """It is imported with this module."""

    def cite(self, data: object) -> str:
        return "@misc{bu, title = {bu: basis updates for the simplex method}}"

    def solve_via_data(
        self,
        data: dict[str, Any],
        warm_start: bool,
        verbose: bool,
        solver_opts: Any,
        solver_cache: dict[str, Any] | None = None,
    ) -> tuple[Posed, Solution]:
        cache, posed = {} if solver_cache is None else solver_cache, Posed(data)
        model = model_for(posed, cache.get(self.name()) if warm_start else None)
        cache[self.name()] = Held(posed, model)
        options = {"verbose": verbose, **self.options, **solver_opts}
        options.pop("use_quad_obj", None)
        options.update(options.pop("bu_options", {}))
        found = model.solve(**options)
        if verbose:
            print(f"bu: {found.status}, proof {found.proof}, after {found.iterations} pivots")
        return posed, found

    def invert(self, solution: tuple[Posed, Solution], inverse_data: Any) -> Any:
        posed, found = solution
        facts = {
            names.SOLVE_TIME: found.seconds,
            names.NUM_ITERS: found.iterations,
            names.EXTRA_STATS: found,
        }
        status = STATUSES.get(found.status, names.SOLVER_ERROR)
        if status not in (names.OPTIMAL, names.INFEASIBLE):
            return reduced.failure_solution(status, facts)
        rows = inverse_data[self.EQ_CONSTR] + inverse_data[self.NEQ_CONSTR]
        values = (posed.optimal_duals if status == names.OPTIMAL else posed.farkas_ray)(found)
        duals = utilities.get_dual_values(values, utilities.extract_dual_value, rows)
        if status == names.INFEASIBLE:
            return reduced.failure_solution(status, facts, duals)
        return reduced.Solution(
            status if found.proof == "strict" else names.OPTIMAL_INACCURATE,
            found.objective + inverse_data[names.OFFSET],
            {inverse_data[self.VAR_ID]: found.values},
            duals,
            facts,
        )
