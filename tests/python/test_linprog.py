"""bu.linprog against SciPy's own."""

import inspect

import numpy as np
import pytest
import scipy.optimize as so
import scipy.sparse as sp

import bu

PARTS = ("lower", "upper", "ineqlin", "eqlin")
PLAIN = {"c": [1, -3], "A_ub": [[1, 1], [-1, 2]], "b_ub": [4, 3]}


def outcome(linprog, arguments):
    try:
        return linprog(**arguments)
    except (TypeError, ValueError, NotImplementedError) as error:
        return type(error)


def require_the_same(arguments, scipys_options=None):
    ours = outcome(bu.linprog, arguments)
    theirs = outcome(so.linprog, arguments | {"options": scipys_options})
    if isinstance(theirs, type):
        assert ours is theirs
        return None
    assert isinstance(ours, so.OptimizeResult) and set(theirs) - {"crossover_nit"} <= {
        *ours,
        *PARTS,
    }
    assert (ours.status, ours.success) == (theirs.status, theirs.success)
    pairs = [(ours[key], theirs[key]) for key in ("x", "fun", "slack", "con")]
    pairs += [(ours[part][key], theirs[part][key]) for part in PARTS for key in theirs[part]]
    for mine, wanted in pairs:
        assert mine is None if wanted is None else mine == pytest.approx(wanted, abs=1e-7)
    return ours.status


def test_the_arguments_are_scipys():
    ours, theirs = (inspect.signature(f).parameters.values() for f in (bu.linprog, so.linprog))
    assert [(p.name, p.default) for p in ours] == [(p.name, p.default) for p in theirs]


def test_the_example_of_scipys_manual():
    rows, bounds = [[-3, 1], [1, 2]], [(None, None), (-3, None)]
    found = bu.linprog([-1, 4], A_ub=rows, b_ub=[6, 4], bounds=bounds)
    assert found.fun == -22 and found.x.tolist() == [10, -3]
    assert found.ineqlin.residual.tolist() == [39, 0] and found.ineqlin.marginals.tolist() == [
        0,
        -1,
    ]
    assert found.message.startswith("Optimization terminated successfully.")


def test_random_problems_get_scipys_results():
    seen = []
    for seed in range(300):
        rng = np.random.default_rng(seed)
        n, below, equal = rng.integers(1, 9), rng.integers(0, 9), rng.integers(0, 3)
        forms = (np.asarray, np.asfortranarray, sp.csr_array, sp.coo_matrix)
        arguments = {"c": rng.normal(size=n)}
        for kind, rows in ("ub", below), ("eq", equal):
            if rows:
                arguments[f"A_{kind}"] = forms[rng.integers(4)](rng.normal(size=(rows, n)))
                arguments[f"b_{kind}"] = rng.normal(1, 1, rows)
        sides = ((None, None), (0, None), (None, 2), (-1, 3), (-2, 2), (0.5, 0.5))
        arguments["bounds"] = [sides[k] for k in rng.integers(len(sides), size=n)]
        seen.append(require_the_same(arguments, {"presolve": False}))
    assert min(seen.count(status) for status in (0, 2, 3)) > 20


CHANGES = {
    "bounds": [
        *(None, [], [[]], (0, 1), [(0, 1)], [[0], [1]], (None, 3), (np.nan, 2), (-np.inf, np.inf)),
        *([(0, 1), (1, None)], np.array([[0, 1], [0, 2]]), (2, 1), (np.inf, np.inf), (0, -np.inf)),
        *((-1e30, 1e30), [(0, 1)] * 3, [(0, 1), (2,)], "ab", [[(0, 1)] * 2], 3, {0: 1}, (1, 2, 3)),
    ],
    "c": [
        None,
        [],
        [[1, -2]],
        [[1], [-2]],
        [[1, 2], [3, 4]],
        [1],
        [1, np.inf],
        [1, None],
        ["a", 1],
    ],
    "A_ub": [None, [1, 1], [[1, 1]], [[1, np.nan], [1, 1]], [[1], [1, 2]], sp.csr_array((2, 3))],
    "b_ub": [None, 4, [[4], [3]], [4], [4, np.inf], ["x", 1], np.float32([4, 3]), [1e30, 3]],
    "A_eq": [[[1, 1]], np.empty((0, 2)), []],
    "b_eq": [[], [1]],
    "method": ["HiGHS", "highs-ds", "highs-ipm", "newton"],
    "callback": [print],
    "integrality": [0, [0, 0]],
}


@pytest.mark.parametrize("name, value", [(k, v) for k in CHANGES for v in CHANGES[k]], ids=repr)
def test_each_form_of_an_argument_fares_as_with_scipy(name, value):
    require_the_same(PLAIN | {name: value})


def test_the_old_methods_and_a_guess_are_accepted():
    for method in ("simplex", "revised simplex", "interior-point", "barrier"):
        assert bu.linprog(**PLAIN, method=method, x0=[0, 0]).fun == pytest.approx(-16 / 3)
    with pytest.raises(ValueError, match="x0"):
        bu.linprog(**PLAIN, x0=[0])


def test_integers_are_refused():
    with pytest.raises(ValueError, match="continuous"):
        bu.linprog(**PLAIN, integrality=[0, 1])


def test_options_limit_the_solve_and_unknown_ones_warn():
    rng = np.random.default_rng(1)
    problem = -rng.random(40), rng.random((40, 40)), np.ones(40)
    for limit in {"maxiter": 2}, {"time_limit": 0}:
        found = bu.linprog(*problem, options=limit)
        assert (found.status, found.x, found.unproved.proof) == (1, None, "none")
        assert found.unproved.values.any() and found.unproved.dual_error > 0
    with pytest.raises(TypeError, match="presolve must be True or False"):
        bu.linprog(*problem, options={"presolve": "off"})
    for name in "maxitr", "autoscale":
        with pytest.warns(so.OptimizeWarning, match=f"ignores these options: {name}"):
            assert bu.linprog(*problem, options={name: 2}).success


@pytest.mark.parametrize("name", ["primal_feasibility_tolerance", "dual_feasibility_tolerance"])
def test_scipys_tolerances_are_heeded(name):
    problem = {"c": [1], "A_ub": [[-1], [1]], "b_ub": [-0.300003, 0.3]}
    assert bu.linprog(**problem).status == 2
    found = bu.linprog(**problem, options={name: 1e-4})
    assert found.success and "proof: tolerance; row" in found.message
    problem["b_ub"][0] = -0.300000003
    assert (
        bu.linprog(**problem).success and bu.linprog(**problem, options={name: 1e-10}).status == 2
    )


def test_a_huge_bound_is_none_unless_the_matrix_is_huge_too():
    assert bu.linprog([-1], [[1]], [1e20]).status == so.linprog([-1], [[1]], [1e20]).status == 3
    assert bu.linprog([-1], [[1e20]], [1e20]).fun == -1
