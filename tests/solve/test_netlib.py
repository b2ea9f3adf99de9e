"""Netlib through bu-solve, against known optima."""

import pytest
from programs import SANITIZED, SHARED, near, needs_infeasible_set, needs_netlib, netlib, solve

METHODS = ["auto", "revised", "tableau", "barrier", "sifting"]
pytestmark = [needs_netlib, pytest.mark.parametrize("method", METHODS)]


def test_optima(method):
    for path, known in netlib(200 if SANITIZED else 700):
        result = solve(path, "--method", method, "--threads", 1)
        assert (result["status"], result["proof"]) == ("optimal", "strict"), path
        assert float(result["objective"]) == near(known["objective"]), path


@needs_infeasible_set
def test_the_infeasible_set_is_proved_so(method):
    statuses = [
        solve(path, "--method", method)["status"]
        for path in (SHARED / "netlib-infeasible").glob("*.mps*")
    ]
    assert statuses == ["infeasible"] * 14
