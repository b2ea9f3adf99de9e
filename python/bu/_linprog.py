"""scipy.optimize.linprog, for continuous problems. SciPy is imported on the first call."""

import warnings
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Floats, MatrixLike, floats, is_sparse
from ._model import Model
from ._options import Options
from ._results import Solution

if TYPE_CHECKING:
    from scipy.optimize import OptimizeResult

SCIPY_METHODS = ("highs", "highs-ds", "highs-ipm", "interior-point", "revised simplex", "simplex")
OUR_METHODS = ("auto", "revised", "tableau", "barrier", "sifting")
OUR_OPTIONS = ("time_limit", "threads", "scheme", "device", "pricing", "tolerance", "presolve")
TOLERANCES = ("primal_feasibility_tolerance", "dual_feasibility_tolerance")
LARGEST_TOLERANCE = 0.01
# A bound from here on is none, as for SciPy's default method. That refuses a matrix with an entry
# of the second size, beside which such a bound may well be meant.
HUGE, HUGE_ENTRY = 1e20, 1e15

ENDINGS = {
    "optimal": (0, "Optimization terminated successfully."),
    "pivot-limit": (1, "Iteration limit reached."),
    "time-limit": (1, "Time limit reached."),
    "infeasible": (2, "The problem is infeasible."),
    "unbounded": (3, "The problem is unbounded."),
    "failed": (4, "No answer passed its check; the problem may be too ill-conditioned."),
}


def refuse(cause: str) -> ValueError:
    return ValueError(f"Invalid input for linprog: {cause}")


def numbers(values: object, name: str) -> Floats:
    try:
        return floats(values, name)
    except ValueError as error:
        raise TypeError(f"Invalid input for linprog: {name} is not an array of numbers") from error


def finite_vector(values: object, name: str, length: int | None = None) -> Floats:
    given = np.atleast_1d(numbers(values, name).squeeze())
    if given.ndim != 1 or (len(given) != length if length is not None else not len(given)):
        raise refuse(f"{name} has the shape {given.shape}, and needs {length or 'some'} entries")
    if not np.isfinite(given).all():
        raise refuse(f"{name} holds inf, nan or None")
    return given


def constraints(a: Any, b: object, kind: str, n: int) -> tuple[Any, Floats]:
    name = f"A_{kind}"
    rows = np.empty((0, n)) if a is None else a.tocoo() if is_sparse(a) else numbers(a, name)
    if rows.ndim != 2 or rows.shape[1] != n:
        raise refuse(f"{name} has the shape {rows.shape}, and needs rows as long as c, {n}")
    if not np.isfinite(rows.data if is_sparse(rows) else rows).all():
        raise refuse(f"{name} holds inf, nan or None")
    return rows, finite_vector([] if b is None else b, f"b_{kind}", rows.shape[0])


def bounds_of(bounds: Any, n: int) -> tuple[Floats, Floats]:
    try:
        pairs = np.atleast_2d(np.array([] if bounds is None else bounds, dtype=float))
    except (ValueError, TypeError) as error:
        raise type(error)(f"Invalid input for linprog: bounds are not pairs: {error}") from error
    if pairs.shape == (1, 0):
        pairs = np.array([[0, np.inf]])
    if pairs.shape not in ((n, 2), (1, 2), (2, 1)):
        raise refuse(f"bounds have the shape {pairs.shape}, and need one pair or {n}")
    lower, upper = np.broadcast_to(pairs.reshape(-1, 2), (n, 2)).T
    return np.where(np.isnan(lower), -np.inf, lower), np.where(np.isnan(upper), np.inf, upper)


def options_for(method: str, given: Mapping[str, Any]) -> Options:
    from scipy.optimize import OptimizeWarning

    if method.lower() not in (*SCIPY_METHODS, *OUR_METHODS):
        raise ValueError(f"Unknown solver '{method}'")
    given = {name: value for name, value in given.items() if value is not None}
    if ignored := given.keys() - {"maxiter", "disp", *OUR_OPTIONS, *TOLERANCES}:
        message = f"bu ignores these options: {', '.join(sorted(ignored))}"
        warnings.warn(message, OptimizeWarning, stacklevel=3)
    options: Any = {name: given[name] for name in OUR_OPTIONS if name in given}
    if tolerances := [given[name] for name in TOLERANCES if name in given]:
        options.setdefault("tolerance", min(*tolerances, LARGEST_TOLERANCE))
    if options.get("time_limit") == 0:  # to bu, 0 is no limit
        options["time_limit"] = 1e-9
    options["verbose"] = bool(given.get("disp"))
    if given.get("maxiter") is not None:
        options["pivot_limit"] = int(min(given["maxiter"], 2**62)) or 1
    return Options(method=method.lower() if method.lower() in OUR_METHODS else "auto") | options  # type: ignore[no-any-return]


def huge_bound(rows: Any, *bounds: Any) -> float:
    sizes = np.abs(np.concatenate(bounds))
    if not (np.isfinite(sizes) & (sizes >= HUGE)).any():
        return HUGE
    return np.inf if (np.abs(rows.data if is_sparse(rows) else rows) >= HUGE_ENTRY).any() else HUGE


def stacked(upper_rows: Any, equations: Any) -> Any:
    if not is_sparse(upper_rows) and not is_sparse(equations):
        return np.concatenate([upper_rows, equations])
    import scipy.sparse

    return scipy.sparse.vstack([scipy.sparse.coo_array(a) for a in (upper_rows, equations)])


def result_of(
    found: Solution | None, b: Floats, inequalities: int, bounds: tuple[Floats, Floats]
) -> "OptimizeResult":
    from scipy.optimize import OptimizeResult

    x, fun, status = None, None, found.status if found else "infeasible"
    parts: dict[str, Any] = dict.fromkeys(("lower", "upper", "ineqlin", "eqlin"), (None, None))
    code, message = ENDINGS[status]
    if found and status == "optimal":
        x, fun, left = found.values, found.objective, b - found.activities
        above, below, reduced = x - bounds[0], bounds[1] - x, found.reduced_costs
        parts = {
            "lower": (above, np.where((above == 0) & (reduced > 0), reduced, 0.0)),
            "upper": (below, np.where((below == 0) & (reduced < 0), reduced, 0.0)),
            "ineqlin": (left[:inequalities], found.duals[:inequalities]),
            "eqlin": (left[inequalities:], found.duals[inequalities:]),
        }
    if found:
        message += f" (proof: {found.proof}{found.reason and '; '}{found.reason})"
    return OptimizeResult(
        x=x,
        fun=fun,
        slack=parts["ineqlin"][0],
        con=parts["eqlin"][0],
        success=code == 0,
        status=code,
        message=message,
        nit=found.iterations if found else 0,
        crossover_nit=0,
        unproved=found if found and found.proof == "none" else None,
        **{name: OptimizeResult(residual=r, marginals=m) for name, (r, m) in parts.items()},
        **({"mip_node_count": 0, "mip_dual_bound": 0.0, "mip_gap": 0.0} if code == 0 else {}),
    )


def linprog(
    c: ArrayLike,
    A_ub: MatrixLike | None = None,
    b_ub: ArrayLike | None = None,
    A_eq: MatrixLike | None = None,
    b_eq: ArrayLike | None = None,
    bounds: Any = (0, None),
    method: str = "highs",
    callback: None = None,
    options: Mapping[str, Any] | None = None,
    x0: ArrayLike | None = None,
    integrality: ArrayLike | None = None,
) -> "OptimizeResult":
    """Minimise c @ x, with A_ub @ x <= b_ub, A_eq @ x == b_eq and the bounds.

    The arguments and the result are those of scipy.optimize.linprog. Each of its methods means
    "auto". `x0` is checked and not used. `options` may also have threads, scheme, device, pricing
    and tolerance. The last is otherwise the lesser of SciPy's two feasibility tolerances, as far as
    they are given. After a limit or a failure, the result's `unproved` is a Solution with the last
    point.
    """
    settings = options_for(method, options or {})
    if callback is not None:
        raise NotImplementedError("linprog takes no callback; bu.Model.solve reports its progress")
    if integrality is not None and np.any(integrality):
        raise ValueError("bu solves only continuous problems, and `integrality` asks for integers")
    if c is None:
        raise TypeError("Invalid input for linprog: there is no c")
    cost = finite_vector(c, "c")
    upper_rows, limits = constraints(A_ub, b_ub, "ub", len(cost))
    equations, targets = constraints(A_eq, b_eq, "eq", len(cost))
    if x0 is not None:
        finite_vector(x0, "x0", len(cost))
    lower, upper = bounds_of(bounds, len(cost))
    b, found = np.concatenate([limits, targets]), None
    if lower.max() < np.inf and upper.min() > -np.inf:
        rows = stacked(upper_rows, equations)
        huge = huge_bound(rows, limits, lower, upper)
        found = Model(
            cost,
            rows,
            np.concatenate([np.full(len(limits), -np.inf), targets]),
            np.concatenate([np.where(limits >= huge, np.inf, limits), targets]),
            np.where(lower <= -huge, -np.inf, lower),
            np.where(upper >= huge, np.inf, upper),
        ).solve(**settings)
    result = result_of(found, b, len(limits), (lower, upper))
    if options and options.get("disp"):
        print(result.message)
    return result
