"""When each method forms its inverse afresh."""

import pytest
from programs import BUILD, near, sweep

DRIFTING = ["--scheme", "wrong", "--plugin", BUILD / "lib/libwrong-scheme.so"]
METHODS = ["minimal", "glpk", "revised", "tableau"]


def solved(method, reinvert, *more, m=60, **options):
    flags = f"--method {method} --reinvert {reinvert} --family planted --m {m} --reps 1"
    (row,) = sweep(flags, "--no-plots", "--overwrite", *more, **options)
    return row, int(row["reinversions"])


@pytest.mark.parametrize("method", METHODS)
def test_a_period_is_kept_and_leaves_the_optimum_alone(method):
    alone, unasked = solved(method, "auto")
    assert unasked == 0
    for period in (1, 7):
        row, count = solved(method, period)
        # GLPK takes the pivot that it is told to reinvert for, so its period is one longer.
        wanted = int(row["iterations"]) // (period + (method == "glpk"))
        assert wanted > 5 and wanted - 1 <= count <= wanted
        assert float(row["objective"]) == near(alone["objective"])


@pytest.mark.parametrize("method", ["glpk", "revised"])
def test_an_inverse_that_drifts_is_formed_afresh_unless_that_is_forbidden(method):
    sound, count = solved(method, "auto", m=300)
    assert count == 0 and int(sound["iterations"]) > 400
    row, count = solved(method, "auto", *DRIFTING, m=300)
    assert count > 0 and float(row["objective"]) == near(sound["objective"])
    assert solved(method, "never", *DRIFTING, m=300, code=None)[1] == 0


def test_the_minimal_engine_reinverts_only_for_an_answer_that_fails_its_check():
    sound, _ = solved("minimal", "auto")
    assert solved("minimal", "auto", *DRIFTING)[1] == 0
    far = {"WRONG_BY": "0.01"}
    row, count = solved("minimal", "auto", *DRIFTING, env=far)
    assert count > 0 and float(row["objective"]) == near(sound["objective"])
    assert "suspect residual" in row["reason"]
    row, count = solved("minimal", "never", *DRIFTING, env=far, code=1)
    assert count == 0 and row["status"] == "failed"
