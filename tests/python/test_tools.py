"""A model's entries, names, copies and files, and its analysis."""

import copy
import pickle

import numpy as np
import pytest
import scipy.optimize
import scipy.sparse
from programs import ROOT, SAMPLES

import bu

VECTORS = "cost", "lower", "upper", "row_lower", "row_upper"


def contents(model):
    vectors = [getattr(model, name).tolist() for name in VECTORS]
    names = model.row_names, model.column_names
    return vectors, model.a.toarray().tolist(), model.maximize, model.offset, names


def random_model(density):
    rng = np.random.default_rng(1)
    a = rng.random((40, 50)) * (rng.random((40, 50)) < density)
    return bu.Model(rng.random(50), a, -0.3, rng.random(40), 0, 2, maximize=True, offset=0.1), a


def plan():
    model = bu.Model([3, 2], [[1, 1], [1, 3]], None, [4, 9], upper=[3, None], maximize=True)
    model.set_row_names(["wood", "hours"])
    model.set_column_names(["tables", "chairs"])
    return model


@pytest.mark.parametrize("density", [0.03, 1])
@pytest.mark.parametrize(
    "twin_of", [copy.copy, copy.deepcopy, lambda model: pickle.loads(pickle.dumps(model))]
)
def test_a_copy_has_everything_and_shares_nothing(twin_of, density):
    model, _ = random_model(density)
    assert twin_of(model).basis is None
    model.set_row_names("third", at=2)
    model.note = "mine"
    first, before = model.solve(), contents(model)
    twin = twin_of(model)
    assert contents(twin) == before and twin.note == "mine" and first.iterations > 0
    again = twin.solve()
    assert (again.objective, again.iterations) == (pytest.approx(first.objective), 0)
    twin.set_cost(0)
    twin.set_entries(0, None, 7)
    twin.delete_rows("third")
    assert contents(model) == before


def test_a_pickle_keeps_names_that_are_not_utf8(tmp_path):
    model = bu.Model.read(SAMPLES / "latin1-names.mps")
    model.write("before.mps")
    pickle.loads(pickle.dumps(model)).write("after.mps")
    assert (tmp_path / "before.mps").read_bytes() == (tmp_path / "after.mps").read_bytes()


@pytest.mark.parametrize("density", [0.03, 1])
@pytest.mark.parametrize("method", ["revised", "tableau", "sifting"])
def test_changed_entries_count_in_the_next_solve(density, method):
    model, a = random_model(density)
    rng = np.random.default_rng(2)
    for step in range(6):
        model.solve(method=method)
        rows, columns = np.nonzero(a) if step % 2 else rng.integers(0, 12, (2, 60))
        values = rng.random(len(rows)) * (step % 2 or rng.integers(0, 2, len(rows)))
        model.set_entries(rows, columns, values)
        a[rows, columns] = values
        assert (model.a.toarray() == a).all() and model.a.nnz == np.count_nonzero(a)
        assert (model.get_entries(rows, columns) == a[rows, columns]).all()
        theirs = scipy.optimize.linprog(-model.cost, a, model.row_upper, bounds=(0, 2))
        assert model.solve(method=method).objective == pytest.approx(0.1 - theirs.fun)


def test_names_serve_as_indices():
    model = plan()
    model.set_cost([5, 6], at=["chairs", 0])
    model.set_row_bounds(upper=8, at="hours")
    model.set_entries("wood", ["chairs"], 2)
    assert (model.cost.tolist(), model.row_upper.tolist()) == ([6, 5], [4, 8])
    assert model.get_entries("wood", None).tolist() == [1, 2]
    model.add_rows(np.eye(2))
    model.set_row_names("R3", at=-1)
    assert model.row_names == ["wood", "hours", "R3_1", "R3"]
    model.set_row_names(["hours", "wood"], at=["wood", "hours"])
    model.delete_rows("hours")
    assert (model.row_index("wood"), model.column_index("chairs")) == (0, 1)
    for names, cause in (["a", "a"], "two columns"), (["a", ""], "empty"), (["a"], "1 names for 2"):
        with pytest.raises(ValueError, match=cause):
            model.set_column_names(names)
    assert model.column_names == ["tables", "chairs"]


def test_none_is_no_bound():
    model = bu.Model([1, 1], [[1, 1]], [None], None, [None, 1], None)
    model.add_rows([1, 0], -4, None)
    model.add_columns([0, 0], 0, None, [None])
    assert model.lower.tolist() == [-np.inf, 1, -np.inf] and (model.upper == np.inf).all()
    assert model.row_lower.tolist() == [-np.inf, -4] and model.solve().objective == -3
    model.set_bounds([None], None, at=1)
    assert model.solve().status == "unbounded"
    assert model.solve_batch(lower=[[None, 0, None]]).objective.tolist() == [-4]


@pytest.mark.parametrize("path", ["model.lp", "model.mps.gz"])
def test_a_file_gives_the_model_back(path):
    model, _ = random_model(0.2)
    model.set_row_names(f"row {i}" for i in range(40))
    model.set_column_names(f"x[{j}]" for j in range(50))
    model.write(path)
    assert contents(bu.Model.read(path)) == contents(model)
    assert bu.Model.read(ROOT / "tests/lp/lp-files/scip.lp").solve().objective == 15


def test_ranges_are_those_of_the_model_as_it_is_now():
    model = plan()
    found = model.ranges()
    assert found.cost.tolist() == [[2, np.inf], [0, 3]]
    assert found.row_upper.tolist() == [[3, 5], [6, np.inf]]
    assert found.upper.tolist() == [[1.5, 4], [1, np.inf]]
    assert found.lower[:, 1].tolist() == [3, 1] and found.row_lower[:, 1].tolist() == [4, 6]
    model.set_bounds(upper=5, at="tables")
    assert model.ranges().row_upper.tolist() == [[0, 5], [4, np.inf]]
    model.set_bounds(lower=6, at="chairs")
    with pytest.raises(ValueError, match="no ranges, since the model is infeasible"):
        model.ranges()
    with pytest.raises(bu.BuError, match="no verdict"):
        random_model(1)[0].ranges(pivot_limit=1, presolve=False)


def test_ranges_of_a_large_sparse_model():
    n = 20000
    a = scipy.sparse.kron(scipy.sparse.eye(n // 2), [[1, 1], [1, -1]], "csc")
    model = bu.Model(np.tile([3, 1], n // 2), a, None, np.tile([4, 2], n // 2), maximize=True)
    model.basis = np.full(n, bu.BASIC), np.full(n, bu.AT_UPPER)
    found = model.ranges()
    assert found.cost.tolist() == [[1, np.inf], [-3, 3]] * (n // 2)
    assert found.row_upper.tolist() == [[2, np.inf], [-4, 4]] * (n // 2)


def test_an_infeasible_set_has_its_names():
    model = plan()
    model.set_bounds(lower=3.5, at="chairs")
    found = model.iis()
    lines = ["row hours <= 9.0", "column tables >= 0.0", "column chairs >= 3.5"]
    assert found.is_irreducible and str(found).splitlines() == lines
    assert found.rows == [bu.Bound("row", 1, "hours", "upper", 9)]
    with pytest.warns(UserWarning, match="may not be irreducible: stopped at the time limit"):
        assert not model.iis(time_limit=1e-12).is_irreducible


def test_presolve_can_be_turned_off_and_leaves_a_warm_start(capfd):
    chain = scipy.sparse.eye(300, 301, 1) - scipy.sparse.eye(300, 301)
    model = bu.Model(np.ones(301), chain, 1, 1)
    assert model.copy().solve(presolve=False, verbose=True).iterations > 100
    assert "presolve" not in capfd.readouterr().err
    assert model.solve(verbose=True).iterations == 0
    assert "presolve" in capfd.readouterr().err
    model.set_bounds(lower=2, at=0)
    again = model.solve()
    assert (again.iterations, again.objective) == (0, 2 * 301 + 300 * 301 / 2)
