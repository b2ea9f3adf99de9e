"""bu.cvxpy.BU, against CVXPY's HiGHS."""

import cvxpy as cp
import numpy as np
import pytest

import bu


def answer(problem, solver, **options):
    problem.solve(solver=solver, **options)
    values = [v.value for v in problem.variables()] + [c.dual_value for c in problem.constraints]
    return np.concatenate([[problem.value], *map(np.ravel, values)])


@pytest.mark.parametrize("seed", range(12))
def test_values_and_duals(seed):
    rng = np.random.default_rng(seed)
    x, y = cp.Variable(8), cp.Variable((2, 3), bounds=[-1, 2])
    gain = rng.normal(size=8) @ x - cp.norm1(rng.normal(size=(5, 8)) @ x - 1) / 4 + 7
    gain += cp.sum(cp.multiply(rng.normal(size=(2, 3)), y))
    rows = [rng.normal(size=(6, 8)) @ x <= 1 + y[0, 0], cp.sum(x) == y[1, 1], x[0] == 0.1]
    bounds = [3 * x >= -1, x <= 2, -2 * x[:4] >= -1]
    problem = cp.Problem(cp.Maximize(gain) if seed % 2 else cp.Minimize(-gain), rows + bounds)
    ours = answer(problem, bu.cvxpy.BU())
    assert (problem.status, problem.solver_stats.solver_name) == ("optimal", "BU")
    assert ours == pytest.approx(answer(problem, cp.HIGHS), abs=1e-7)


def test_a_bound_that_is_given_twice_has_one_dual():
    x = cp.Variable()
    problem = cp.Problem(cp.Minimize(2 * x), [x >= 1, x >= 1, x >= 0])
    assert answer(problem, bu.cvxpy.BU()).tolist() == [2, 1, 2, 0, 0]


def test_other_endings():
    x, solver = cp.Variable(2), bu.cvxpy.BU()
    assert cp.Problem(cp.Minimize(x[0]), [x >= 1, cp.sum(x) <= 1]).solve(solver) == np.inf
    assert cp.Problem(cp.Minimize(x[0]), [x >= 1, x <= 0]).solve(solver) == np.inf
    assert cp.Problem(cp.Minimize(x[0]), [cp.sum(x) <= 1]).solve(solver) == -np.inf
    for objective in cp.sum_squares(x), cp.abs(cp.Variable(integer=True)):
        with pytest.raises(cp.SolverError):
            cp.Problem(cp.Minimize(objective)).solve(solver)


@pytest.mark.parametrize("changes_a", [False, True])
def test_a_change_of_parameters_starts_warm(changes_a):
    rng = np.random.default_rng(1)
    x, level, a = cp.Variable(60), cp.Parameter(value=1), rng.normal(size=(80, 60))
    last = level * cp.sum(x) <= 5 if changes_a else cp.sum(x) <= 5 * level
    problem = cp.Problem(cp.Maximize(rng.random(60) @ x), [a @ x <= 1, x >= 0, last])
    problem.solve(solver=bu.cvxpy.BU())
    level.value = 1.02
    warm, pivots = answer(problem, bu.cvxpy.BU()), problem.solver_stats.num_iters
    assert answer(problem, bu.cvxpy.BU(), warm_start=False) == pytest.approx(warm)
    assert pivots < problem.solver_stats.num_iters / 5
    with pytest.raises(cp.SolverError):
        problem.solve(solver=bu.cvxpy.BU(), warm_start=False, pivot_limit=1)
    assert answer(problem, cp.HIGHS) == pytest.approx(warm, abs=1e-7)


@pytest.mark.parametrize(
    ("factor", "limit", "least"), [(3, 0.3, 0.1), (7, 4.9, 0.7), (49, 1, 1 / 49)]
)
def test_a_row_that_meets_a_bound_is_feasible(factor, limit, least):
    x = cp.Variable()
    problem = cp.Problem(cp.Minimize(x), [factor * x <= limit, x >= least])
    assert problem.solve(solver=bu.cvxpy.BU()) == least and problem.status == "optimal"


def test_our_method_can_be_chosen():
    x = cp.Variable(nonneg=True)
    problem = cp.Problem(cp.Maximize(x), [2 * x <= 1])
    with pytest.raises(ValueError, match="no-such"):
        problem.solve(solver=bu.cvxpy.BU(), bu_options={"method": "no-such"})
    assert problem.solve(solver=bu.cvxpy.BU(), bu_options={"method": "barrier"}) == 0.5
    for method in "sifting", "revised":
        problem.solve(solver=bu.cvxpy.BU(method=method), presolve=False)
        assert problem.solver_stats.extra_stats.method == method


@pytest.mark.parametrize("seed", range(8))
def test_an_infeasible_problem_has_a_farkas_ray(seed):
    rng = np.random.default_rng(seed)
    a = np.r_[rng.normal(size=(9, 4)), 2 * np.eye(4), -np.eye(4), -np.eye(4)]
    b = np.r_[rng.normal(size=9) - 2, np.ones(8), 2, 2, 2, -3 if seed % 4 == 0 else 2]
    x = cp.Variable(4)
    rows = [a[:1] @ x == b[:1], a[1:] @ x <= b[1:]]
    problem = cp.Problem(cp.Maximize(cp.sum(x)) if seed % 2 else cp.Minimize(x[0]), rows)
    problem.solve(solver=bu.cvxpy.BU())
    y = np.r_[rows[0].dual_value, rows[1].dual_value]
    y /= np.abs(y).max()
    assert problem.status == "infeasible" and (y[1:] >= 0).all()
    assert np.abs(y @ a).max() < 1e-12 and y @ b < -1e-3
