"""Small problems in awkward units. Their answers are from rational arithmetic."""

import pytest
from programs import HARD_LPS, facts, read_csv, run

WARNINGS = {
    "rounded-thirds.mps": "only within tolerance: row '",
    "column-only-in-bounds.mps": "line 15: column 'stools' is not in COLUMNS",
}


@pytest.mark.parametrize("method", ["revised", "tableau"])
@pytest.mark.parametrize("case", read_csv(HARD_LPS / "expected.csv"), ids=lambda case: case["file"])
def test_the_answer_is_exact(case, method):
    done = run("bu-solve", HARD_LPS / case["file"], "--method", method, code=None)
    if case["status"] == "error":
        assert done.returncode == 2 and "weighted objectives" in done.stderr
        return
    result = facts(done.stdout)
    is_rounded = case["file"] == "rounded-thirds.mps"
    assert (done.returncode, result["status"]) == (0, case["status"])
    assert result["proof"] == ("tolerance" if is_rounded else "strict")
    warning = WARNINGS.get(case["file"])
    assert warning in done.stderr if warning else "warning" not in done.stderr
    if case["objective"]:
        wanted = pytest.approx(float(case["objective"]), rel=1e-8 if is_rounded else 1e-11, abs=0)
        assert float(result["objective"]) == wanted
