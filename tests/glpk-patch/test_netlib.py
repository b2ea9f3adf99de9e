"""Netlib through GLPK, against known optima."""

import pytest
from programs import (
    EMULATOR,
    NETLIB,
    SANITIZED,
    SCHEMES,
    SHARED,
    glpsol,
    near,
    needs_infeasible_set,
    needs_netlib,
    netlib,
    run,
    sweep,
)

pytestmark = needs_netlib


@pytest.mark.parametrize("scheme", SCHEMES)
def test_small_problems_with_every_scheme(scheme):
    for path, known in netlib(300 if scheme in ("ele-pro", "active", "adaptive") else 120):
        if int(known["columns"]) < 2000:
            output, objective = glpsol("bu-glpsol", "--scheme", scheme, "--mps", path)
            assert "OPTIMAL" in output and objective == near(known["objective_glpk"], 1e-6), path


@pytest.mark.skipif(SANITIZED, reason="too slow under the sanitizers")
def test_an_ill_conditioned_problem_is_not_called_infeasible():
    (row,) = sweep(
        "--scheme active --threads 2 --reps 1 --no-plots --problem",
        NETLIB / "greenbea.mps.gz",
    )
    assert row["status"] == "optimal" and float(row["objective"]) == near(-72555248.13, 1e-6)


@needs_infeasible_set
@pytest.mark.parametrize("scheme", ["ele-pro", "adaptive"])
def test_infeasible_problems_are_called_infeasible(scheme):
    paths = list((SHARED / "netlib-infeasible").glob("*.mps*"))
    assert len(paths) == 14
    for path in paths:
        output = run("bu-glpsol", "--scheme", scheme, "--nopresol", "--mps", path).stdout
        assert "LP HAS NO PRIMAL FEASIBLE SOLUTION" in output and "bu: scheme" in output, path


def test_the_smallest_on_the_emulator():
    files = [
        word for name in ("afiro", "sc50b") for word in ("--problem", NETLIB / f"{name}.mps.gz")
    ]
    assert (
        " 0 failed, 0 skipped"
        in run(
            "bu-bench",
            "check",
            "--device",
            "cuda",
            "--scheme",
            "inverses,adaptive",
            *files,
            env=EMULATOR,
        ).stdout
    )
