"""bu.Model, against SciPy."""

import ctypes
import io
import multiprocessing
import os
import signal
import threading
import time

import numpy as np
import pytest
import scipy.optimize
import scipy.sparse as sp
from programs import ROOT, SAMPLES, run

import bu
from bu import _structs

A, COST, LIMITS = np.array([[1, 2, 0], [3, 1, 1]]), np.array([-1, -1, 2]), np.array([4, 7])


def optimum(cost, a, limits, upper=None):
    return pytest.approx(scipy.optimize.linprog(cost, a, limits, bounds=(0, upper)).fun)


def slow_model():
    rng = np.random.default_rng(1)
    model = bu.Model(rng.normal(size=500), rng.normal(size=(500, 500)), -1, 1, -9, 9)
    return model, {"scheme": "inv", "threads": 1}


def test_the_structs_have_the_layout_of_the_headers():
    names = {"Options": "options", "Stats": "stats", "Lp": "lp", "Progress": "progress"}
    names |= {"SolveOptions": "solve_options", "Solution": "solution", "Batch": "batch"}
    names |= {"Error": "error", "Packed": "packed", "Sparse": "sparse", "SchemeHead": "scheme"}
    lines = ["#include <bu/scheme.h>", "#include <bu/solve.h>"]
    for ours, theirs in names.items():
        struct = getattr(_structs, ours)
        for field, kind in struct._fields_:
            place = f"offsetof(bu_{theirs}, {field}) == {getattr(struct, field).offset}"
            size = f"sizeof ((bu_{theirs} *)0)->{field} == {ctypes.sizeof(kind)}"
            lines.append(f'_Static_assert({place} && {size}, "");')
    folders = [f"-I{ROOT}/{layer}/include" for layer in ("base", "bu", "solve")]
    run("cc", *folders, "-fsyntax-only", "-xc", "-", input="\n".join(lines), env={"LD_PRELOAD": ""})


FORMS = [
    *(np.ndarray.tolist, np.asfortranarray, np.float32, np.uint8, lambda a: a.astype(">f8")),
    *(lambda a: np.repeat(a, 2, axis=1)[:, ::2], lambda a: a[::-1, ::-1].astype(float)[::-1, ::-1]),
    *(sp.csr_array, sp.csc_matrix, sp.coo_array, sp.lil_matrix, sp.dok_array, sp.dia_array),
]


@pytest.mark.parametrize("form", FORMS)
def test_arrays_of_any_order_and_type(form):
    found = bu.Model(COST, form(A), row_upper=LIMITS, offset=1).solve()
    assert (found.status, found.proof, found.objective) == ("optimal", "strict", -2)
    assert found.values.tolist() == [2, 1, 0] and found.activities.tolist() == [4, 7]
    assert [*found.duals, *found.reduced_costs] == pytest.approx([-0.4, -0.2, 0, 0, 2.2])


def test_changes_by_any_kind_of_index():
    model = bu.Model(COST)
    assert model.solve().status == "unbounded" and model.add_rows(A, upper=LIMITS) == range(2)
    assert model.add_columns([1, 1], cost=-3, upper=1) == range(3, 4)
    assert model.solve().objective == pytest.approx(-5.4)
    model.set_bounds(upper=0, at=-1)
    model.set_cost([5, 6], at=np.array([False, True, True, False]))
    model.set_row_bounds(lower=[9], at=slice(0, 1))
    assert model.cost.tolist() == [-1, 5, 6, -3] and model.solve().status == "infeasible"
    model.delete_rows([0])
    model.delete_columns([])
    model.delete_columns(range(1, 3))
    assert model.shape == (1, 2) and model.solve().objective == pytest.approx(-7 / 3)


@pytest.mark.parametrize(
    "change, error",
    [
        (lambda m: m.set_bounds(1, [1, np.nan, 1]), ValueError),
        (lambda m: m.set_row_bounds(1, [1, 2, 3]), ValueError),
        (lambda m: m.set_cost(9, at=[0, 3]), IndexError),
        (lambda m: m.set_cost(9, at=0.5), IndexError),
        (lambda m: m.set_cost([1j, 0, 0]), TypeError),
        (lambda m: m.set_cost(np.ma.array([9, 9, 9], mask=[0, 1, 0])), ValueError),
        (lambda m: m.cost.fill(9), ValueError),
        (lambda m: m.add_rows([1, 1]), ValueError),
        (lambda m: m.add_columns([1, np.inf], 1), ValueError),
        (lambda m: m.delete_rows(None), TypeError),
        (lambda m: setattr(m, "basis", ([258, 0, 0], [2, 2])), ValueError),
        (lambda m: m.solve(metod="auto"), TypeError),
        (lambda m: m.solve(scheme="ele-por"), ValueError),
        (lambda m: m.solve(pivot_limit=2**64), ValueError),
        (lambda m: m.solve_batch(np.ones((2, 2))), ValueError),
        (lambda m: m.solve_batch([[1, 1, 1], [1, np.nan, 1]]), ValueError),
        (lambda m: m.set_entries([0, 1], [0, 1], [9, np.inf]), ValueError),
        (lambda m: m.set_entries([0, 1], [0, 1, 2], 9), ValueError),
        (lambda m: m.set_entries([0, 2], 0, 9), IndexError),
        (lambda m: m.set_cost(9, at="absent"), KeyError),
        (lambda m: m.set_cost([None, 9, 9]), ValueError),
        (lambda m: m.iis(), ValueError),
        (lambda m: m.write("absent/model.lp"), ValueError),
    ],
)
def test_what_is_refused_changes_nothing(change, error):
    model = bu.Model(COST, A, row_upper=LIMITS)
    model.solve()
    with pytest.raises(error):
        change(model)
    again = model.solve()
    assert (again.objective, again.iterations) == (-3, 0)


def test_a_basis_carries_over_to_another_model():
    rng = np.random.default_rng(2)
    first, second = (bu.Model(-a[0], a[1:], row_upper=1) for a in [rng.random((41, 60))] * 2)
    assert first.basis is None and first.solve().iterations > 0
    second.basis = first.basis
    assert second.solve().iterations == 0
    second.basis = None
    assert second.solve().iterations > 0


def test_a_large_model_with_a_small_basis_is_solved_again_in_few_pivots():
    rng = np.random.default_rng(3)
    losses = np.c_[np.ones(700), rng.normal(0.01, 0.1, (700, 90)), np.eye(700)]
    a = np.vstack([-losses, np.r_[0, -np.ones(90), np.zeros(700)]])
    cost, limits = np.r_[1, rng.random(90) / 50, np.full(700, 0.1)], np.r_[np.zeros(700), -1]
    model = bu.Model(cost, a, row_upper=limits)
    cold = model.solve(method="revised").iterations
    for _ in range(4):
        cost[1:91] += rng.random(90) / 2000
        model.set_cost(cost)
        found = model.solve()
        assert found.objective == optimum(cost, a, limits) and found.iterations < cold / 3
        assert found.activities == pytest.approx(a @ found.values)


def test_a_file_gives_its_names_and_warnings():
    with pytest.warns(UserWarning, match="relaxation"):
        model = bu.Model.read(next(SAMPLES.glob("*integer*")))
    names = model.column_names
    model.delete_columns(0)
    model.add_columns(np.zeros(model.shape[0]), 0)
    assert all(names) and model.column_names == [*names[1:], None]
    with pytest.raises(ValueError, match="absent.mps"):
        bu.Model.read("absent.mps")


def test_a_batch_of_costs_and_limits():
    rng = np.random.default_rng(4)
    a, costs, limits = rng.random((6, 8)), -rng.random((8, 40)).T, rng.normal(2, 1, (40, 6))
    found = bu.Model(costs[0], a).solve_batch(costs, row_upper=limits)
    assert (found.status == "infeasible").tolist() == (limits < 0).any(axis=1).tolist()
    for k in np.flatnonzero(found.status == "optimal"):
        assert found.objective[k] == optimum(costs[k], a, limits[k])
        assert found.objective[k] == pytest.approx(found.values[k] @ costs[k])
        assert found.objective[k] == pytest.approx(found.duals[k] @ limits[k])
    assert np.isnan(found.values[found.status != "optimal"]).all() and "infeasible" in found.status


def test_progress_can_stop_a_solve_which_then_goes_on():
    (model, slowly), reports = slow_model(), []
    found = model.solve(**slowly, progress=lambda now: reports.append(now) or len(reports) == 2)
    assert found.status == "stopped" and found.iterations == reports[1].iterations > 0
    with pytest.raises(bu.BuError, match="in use"):
        model.solve(**slowly, progress=lambda _: model.set_cost(0))
    assert model.solve().objective == pytest.approx(slow_model()[0].solve().objective)


def stop_slowly(model, is_due, **options):
    """Each report takes so long that the next is due at once."""

    def note(now):
        time.sleep(0.11)
        reports.append(now)
        return is_due(now)

    reports = []
    solution = model.solve(progress=note, **options)
    assert solution.status == "stopped"
    return solution, reports


def cycle_of_equations(side=100001):
    """Presolve solves it, and its only basis is a nucleus."""
    a = sp.eye(side) + sp.eye(side, k=1) + sp.eye(side, k=1 - side)
    return bu.Model(1 + np.arange(side) % 7, a, row_lower=2, row_upper=2)


def test_progress_gives_no_objective_in_a_phase_1():
    side = 300000
    model = bu.Model(-np.ones(side), sp.eye(side) + sp.eye(side, k=1), row_lower=1, row_upper=2)
    last = stop_slowly(model, lambda now: now.iterations > 0, presolve=False)[1][-1]
    assert last.phase == "dual simplex" and np.isnan(last.objective)


def test_progress_gives_no_objective_before_a_crash_has_its_point():
    model, options = cycle_of_equations(), {"method": "barrier", "presolve": False}
    last = stop_slowly(model, lambda now: now.phase.endswith("simplex"), **options)[1][-1]
    assert np.isnan(last.objective)


@pytest.mark.parametrize("options", [{}, {"method": "barrier", "presolve": False}])
def test_a_stop_in_a_first_factorisation_keeps_the_point_of_the_stage_before(options):
    optimum = cycle_of_equations().solve().objective
    model = cycle_of_equations()
    solution, _ = stop_slowly(model, lambda now: now.phase == "factorisation", **options)
    assert model.cost @ solution.values == pytest.approx(optimum, rel=1e-6)
    assert 2 * solution.duals.sum() == pytest.approx(optimum, rel=0.01)  # rough from the barrier


def test_a_stop_in_the_barrier_has_its_step_and_the_reduced_costs_of_its_duals():
    model = cycle_of_equations()
    model.solve()  # whose basis stays
    solution, reports = stop_slowly(model, lambda now: now.barrier_steps > 2, method="barrier")
    steps = [now.barrier_steps for now in reports if now.phase == "barrier"]
    assert steps[0] > 0 and steps == sorted(steps)
    assert np.allclose(solution.reduced_costs, model.cost - model.a.T @ solution.duals, atol=1e-9)


@pytest.mark.parametrize("is_batch", [False, True])
def test_another_thread_runs_meanwhile_and_ctrl_c_stops(is_batch):
    model, slowly = slow_model()
    threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        if is_batch:
            model.solve_batch(np.random.default_rng(1).normal(size=(4000, 500)), threads=2)
        else:
            model.solve(**slowly)
        time.sleep(1)
    assert model.solve().iterations > 0


def test_a_child_of_fork_can_use_threads_too():
    def solve():
        assert slow_model()[0].solve(threads=2).status == "optimal"

    solve()
    child = multiprocessing.get_context("fork").Process(target=solve, daemon=True)
    child.start()
    child.join(60)
    child.kill()
    assert child.exitcode == 0


def test_a_solution_says_what_ran_and_how_well(capsys):
    model = bu.Model(COST, A, row_upper=LIMITS)
    found = model.solve(verbose=True)
    assert (found.method, found.reason) == ("tableau", "") and "2 by 3" in found.method_reason
    assert max(found.primal_error, found.dual_error, found.gap) <= 1e-14
    assert np.isnan([found.ray_error, found.ray_margin]).all()
    plan, stage = capsys.readouterr().err.splitlines()
    assert plan.startswith("bu: plan") and "2 rows, 3 columns; 2 pivots" in stage
    model.solve()
    assert not capsys.readouterr().err


def test_a_log_that_cannot_be_written_raises(monkeypatch):
    monkeypatch.setattr("sys.stderr", closed := io.StringIO())
    closed.close()
    with pytest.raises(ValueError, match="closed file"):
        bu.Model(COST, A, row_upper=LIMITS).solve(verbose=True)


def test_the_tolerance_decides_what_is_feasible():
    model = bu.Model([1, 1], [[1, 1]], row_upper=0.3, lower=[0.1, 0.2])
    assert (model.solve().proof, model.solve(tolerance=0).status) == ("strict", "infeasible")
    model.set_row_bounds(upper=0.29999)
    found = model.solve(tolerance=1e-4)
    assert (found.status, found.proof) == ("optimal", "tolerance") and "row 'R1'" in found.reason
    batch = model.solve_batch(row_upper=[[0.29999], [0.29]], tolerance=1e-4)
    assert (
        batch.status.tolist() == ["optimal", "infeasible"] and model.solve().status == "infeasible"
    )
    for tolerance in -1e-9, 0.5, np.nan:
        with pytest.raises(ValueError, match="tolerance must be from 0"):
            model.solve(tolerance=tolerance)


def test_an_optimum_that_hangs_on_the_last_digits_warns():
    model = bu.Model([-1, 0], [[1, -1], [-1, 1.0000000001]], row_upper=[2, 0])
    with pytest.warns(bu.AccuracyWarning, match="last digits of row 'R2'"):
        assert model.solve().objective == pytest.approx(-2e10, rel=1e-5)


def test_a_failure_hands_over_its_last_point():
    model = bu.Model([-1e200], upper=1e200)
    found = model.solve()
    assert (found.status, found.proof, found.values[0]) == ("failed", "none", 1e200)
    assert np.isnan(found.objective) and model.basis.columns.tolist() == [bu.AT_UPPER]


@pytest.mark.parametrize("method", ["revised", "tableau", "barrier", "sifting"])
def test_a_limit_hands_over_its_last_point(method):
    rng = np.random.default_rng(1)
    a, cost = rng.normal(size=(200, 200)), rng.normal(size=200)
    limit = {"time_limit": 1e-9} if method == "barrier" else {"pivot_limit": 30}
    found = bu.Model(cost, a, -1, 1, -9, 9).solve(method=method, **limit)
    assert found.proof == "none" and found.duals.any() and found.values.any()
    assert found.activities == pytest.approx(a @ found.values)
    assert max(found.primal_error, found.dual_error, found.gap) > 1e-7


@pytest.mark.parametrize("status", ["infeasible", "unbounded"])
def test_a_ray_that_barely_holds_gets_a_warning(status):
    def solve(off, **options):
        if status == "infeasible":
            return bu.Model([0], [[1], [1]], [0.3 + off, -np.inf], [np.inf, 0.3], 0, 1).solve(
                **options
            )
        return bu.Model([0.3, -0.3 - off], [[1, -1]], 0, np.inf, 0, np.inf).solve(**options)

    with pytest.warns(bu.AccuracyWarning, match="raise the tolerance"):
        assert solve(2e-7).status == status
    assert solve(2e-7, tolerance=1e-6).status == solve(1e-9).status == "optimal"
    assert (solve(1e-9, tolerance=0).status, solve(1e-3).reason) == (status, "")


def test_pivots_on_noise_do_not_go_on_for_long():
    """Without a tolerance, the constant is a column of its own beside shares that add up to 1."""
    rng, m = np.random.default_rng(42), 14
    for _ in range(30):
        shares, target = rng.dirichlet(np.ones(6), m).round(12), rng.normal(size=m)
        matrix = np.c_[np.ones(m), shares, np.eye(m), -np.eye(m)]
        is_error = np.arange(7 + 2 * m) >= 7
        model = bu.Model(is_error, matrix, target, target, np.where(is_error, 0, -np.inf), np.inf)
        assert model.solve(method="tableau", tolerance=0, pivot_limit=20000).status == "optimal"
