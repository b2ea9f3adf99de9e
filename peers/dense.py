"""Interior-point codes for dense LPs. They end near the optimum, with no vertex and no proof."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import piqp
import scipy.linalg as la
import scipy.sparse as sp
from models import Array

ACCURACY = 1e-8
MOST_STEPS = 100


@dataclass
class Problem:
    """Minimise cost . x subject to row_lower <= a x <= row_upper and lower <= x <= upper."""

    cost: Array
    a: Array
    row_lower: Array
    row_upper: Array
    lower: Array
    upper: Array


def piqp_primal(p: Problem) -> float:
    equal = p.row_lower == p.row_upper
    solver = piqp.DenseSolver()
    solver.setup(
        np.zeros((len(p.cost),) * 2, order="F"),
        p.cost,
        np.asfortranarray(p.a[equal]),
        p.row_lower[equal],
        np.asfortranarray(p.a[~equal]),
        p.row_lower[~equal],
        p.row_upper[~equal],
        p.lower,
        p.upper,
    )
    solver.solve()
    return float(solver.result.info.primal_obj)


def piqp_dual(p: Problem) -> float:
    """PIQP factors a matrix of order n, and the dual of a wide problem has few columns."""
    below, above = np.isfinite(p.row_lower), np.isfinite(p.row_upper)
    is_ranged = below & above & (p.row_lower != p.row_upper)
    if np.isfinite(p.upper).any() or is_ranged.any() or p.lower[np.isfinite(p.lower)].any():
        return np.nan
    gain = np.where(below, p.row_lower, np.where(above, p.row_upper, 0))
    least = np.where(np.isfinite(p.lower), -np.inf, p.cost)
    signs = np.where(above, -np.inf, 0), np.where(below, np.inf, 0)
    return -piqp_primal(Problem(-gain, p.a.T, least, p.cost, *signs))


class Columns:
    """A = [dense, singletons]. A singleton column has one entry, and adds only to the diagonal of
    A D A^T. All products are SciPy's: NumPy has a BLAS of its own, whose threads would compete."""

    def __init__(self, dense: Array, singletons: sp.csr_matrix) -> None:
        self.dense, self.singletons, self.split = (
            np.asfortranarray(dense),
            singletons,
            dense.shape[1],
        )

    def times(self, x: Array) -> Array:
        product: Array = la.blas.dgemv(1.0, self.dense, x[: self.split])
        product += self.singletons @ x[self.split :]
        return product

    def transposed_times(self, y: Array) -> Array:
        return np.concatenate([la.blas.dgemv(1.0, self.dense, y, trans=1), self.singletons.T @ y])

    def normal_solver(self, d: Array) -> Callable[[Array], Array]:
        normal = la.blas.dsyrk(1.0, self.dense * np.sqrt(d[: self.split]), lower=1)
        diagonal = np.diag_indices(len(normal))
        normal[diagonal] += self.singletons.power(2) @ d[self.split :]
        normal[diagonal] *= 1 + 1e-13
        factors = la.cho_factor(normal, lower=True, overwrite_a=True, check_finite=False)
        return lambda r: np.asarray(la.cho_solve(factors, r, check_finite=False))


def dot(x: Array, y: Array) -> float:
    return float(la.blas.ddot(x, y))


def step_length(*pairs: tuple[Array, Array]) -> float:
    """Nearly as far along each direction as keeps its vector positive."""
    most = min(np.min(-v[dv < 0] / dv[dv < 0], initial=np.inf) for v, dv in pairs)
    return float(min(1, 0.9995 * most))


def predictor_corrector(a: Columns, b: Array, c: Array, upper: Array) -> float:
    """Mehrotra's method for the least c . x with A x = b and 0 <= x <= upper."""
    boxed = np.isfinite(upper)
    solve = a.normal_solver(np.ones(len(c)))
    x, y = a.transposed_times(solve(b)), solve(a.times(c))
    z = c - a.transposed_times(y)
    x, z = x + max(-1.5 * x.min(), 1e-2), z + max(-1.5 * z.min(), 1e-2)
    x, z = x + 0.5 * dot(x, z) / z.sum(), z + 0.5 * dot(x, z) / x.sum()
    x[boxed] = upper[boxed] / 2
    w = np.where(boxed, z, 0)
    for _ in range(MOST_STEPS):
        s = np.where(boxed, upper - x, 1)
        rp, rd, gap = b - a.times(x), c - a.transposed_times(y) - z + w, dot(x, z) + dot(s, w)
        errors = la.norm(rp) / (1 + la.norm(b)), la.norm(rd) / (1 + la.norm(c))
        if max(*errors, gap / (1 + abs(dot(c, x)))) < ACCURACY:
            break
        d = 1 / (z / x + w / s)
        solve, rz, rw = a.normal_solver(d), -x * z, -s * w
        for is_corrector in (False, True):
            r = rd - rz / x + rw / s
            dy = solve(rp + a.times(d * r))
            dx = d * (a.transposed_times(dy) - r)
            dz, dw = (rz - z * dx) / x, (rw + w * dx) / s
            p, q = step_length((x, dx), (s, -dx * boxed)), step_length((z, dz), (w, dw))
            if not is_corrector:
                after = dot(x + p * dx, z + q * dz) + dot(s - p * dx, w + q * dw)
                mu = (after / gap) ** 3 * gap / (len(x) + boxed.sum())
                rz, rw = rz + mu - dx * dz, (rw + mu + dx * dw) * boxed
        x, y, z, w = x + p * dx, y + q * dy, z + q * dz, w + q * dw
    return dot(c, x)


def standard_form(a: Array, units: sp.csr_matrix, b: Array, c: Array, upper: Array) -> float:
    """The same for the matrix [a, units]."""
    single = np.count_nonzero(a, axis=0) <= 1
    order = np.r_[np.flatnonzero(~single), np.flatnonzero(single), a.shape[1] : len(c)]
    columns = Columns(a[:, ~single], sp.hstack([sp.csr_matrix(a[:, single]), units], "csr"))
    return predictor_corrector(columns, b, c[order], upper[order])


def mehrotra_primal(p: Problem) -> float:
    """Normal equations of order m. A free column is split in two."""
    free, has_upper = np.isinf(p.lower), np.isfinite(p.row_upper)
    if np.isfinite(p.upper[free]).any():
        return np.nan
    shift, has_slack = np.where(free, 0, p.lower), p.row_lower != p.row_upper
    slacks = sp.diags(np.where(has_upper, 1.0, -1.0), format="csr")[:, has_slack]
    b = np.where(has_upper, p.row_upper, p.row_lower) - la.blas.dgemv(1.0, p.a, shift)
    cost = np.r_[p.cost, -p.cost[free], np.zeros(has_slack.sum())]
    upper = np.r_[p.upper - shift, p.upper[free], (p.row_upper - p.row_lower)[has_slack]]
    a = np.c_[p.a, -p.a[:, free]] if free.any() else p.a
    return dot(p.cost, shift) + standard_form(a, slacks, b, cost, upper)


def mehrotra_dual(p: Problem) -> float:
    """Normal equations of order n."""
    limits = p.row_lower, -p.row_upper, p.lower, -p.upper
    has = [np.isfinite(limit) for limit in limits]
    gain = np.concatenate([limit[np.isfinite(limit)] for limit in limits])
    identity = sp.identity(len(p.cost), format="csr")
    units = sp.hstack([identity[:, has[2]], -identity[:, has[3]]], "csr")
    a = np.r_[p.a[has[0]], -p.a[has[1]]].T
    return -standard_form(a, units, p.cost, -gain, np.full(len(gain), np.inf))


SOLVERS: dict[tuple[str, str], Callable[[Problem], float]] = {
    ("piqp", "primal"): piqp_primal,
    ("piqp", "dual"): piqp_dual,
    ("mehrotra", "primal"): mehrotra_primal,
    ("mehrotra", "dual"): mehrotra_dual,
}
