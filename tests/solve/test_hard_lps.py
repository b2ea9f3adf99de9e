"""Problems in awkward units, and ill-posed ones. The answers for whole numbers are from rational
arithmetic, those of the queues from policy or value iteration, and the others from HiGHS."""

from pathlib import Path

import pytest
from programs import HARD_LPS, facts, read_csv, run, solve

ILL_POSED = HARD_LPS.with_name("ill-posed-lps")
CASES = [
    case | {"path": folder / case["file"]}
    for folder in (HARD_LPS, ILL_POSED)
    for case in read_csv(folder / "expected.csv")
]
WITHIN_TOLERANCE = {
    "rounded-thirds": "row 'r0' is off by",
    "blend": "dropped as dependent on other rows: '_C",
    "low-rank": " more",
    "queue-average": "",
    "queue-discounted": "is off by",
    "grid-occupation": "",
    "softmax-transport": "negligible",
    "crossed-by-rounding": "the bounds of column 'x0' cross",
    "float32-margins": "of its terms",
}
WARNINGS = {name: "optimal only within tolerance" for name in WITHIN_TOLERANCE} | {
    "column-only-in-bounds": "line 15: column 'stools' is not in COLUMNS",
    "parallel-rows-0": "hangs on the last digits of row",
    "parallel-rows-1": "hangs on the last digits of row",
}


@pytest.mark.parametrize("method", ["auto", "revised", "tableau", "barrier", "sifting"])
@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_the_answer_is_that_of_the_model_on_paper(case, method):
    name, start = case["file"].split(".")[0], case["path"].with_suffix(".bas")
    if name == "grid-occupation" and method != "sifting":
        pytest.skip("one method is enough for the largest")
    takes_start = start.exists() and method in ("revised", "tableau")
    flags = ["--method", method, *(["--read-basis", start] if takes_start else [])]
    done = run("bu-solve", case["path"], *flags, code=None)
    if case["status"] == "error":
        assert done.returncode == 2 and "weighted objectives" in done.stderr
        return
    result = facts(done.stdout)
    is_rounded = name in WITHIN_TOLERANCE
    assert (done.returncode, result["status"]) == (0, case["status"])
    assert result["proof"] == ("tolerance" if is_rounded else "strict")
    assert WITHIN_TOLERANCE.get(name, "") in done.stderr
    said = [line for line in done.stderr.splitlines() if "warning" in line and "busy" not in line]
    assert WARNINGS[name] in said[0] if name in WARNINGS else not said
    if case["objective"]:
        wanted = pytest.approx(float(case["objective"]), rel=1e-7 if is_rounded else 1e-11, abs=0)
        assert float(result["objective"]) == wanted


@pytest.mark.parametrize("name", ["crossed-by-rounding", "float32-margins", "softmax-transport"])
def test_without_a_tolerance_every_number_is_exact(name):
    assert solve(ILL_POSED / f"{name}.mps", "--tolerance", 0)["status"] == "infeasible"


@pytest.mark.parametrize("text", ["-1e-9", "1", "nan", "tight", ""])
def test_a_bad_tolerance_is_refused(text):
    done = run("bu-solve", ILL_POSED / "blend.mps", f"--tolerance={text}", code=2)
    assert "--tolerance" in done.stderr


def test_a_failure_leaves_its_last_point():
    """Each stock is 1e25 times the last, until their numbers overflow."""
    periods = range(14)
    lines = ["NAME t", "ROWS", " N c", *(f" L r{t}" for t in periods), "COLUMNS"]
    lines += [f" x{t} r{t} 1 " + (f"r{t + 1} -1e25" if t < 13 else "c -1") for t in periods]
    Path("t.mps").write_text("\n".join([*lines, "RHS", " b r0 1", "ENDATA"]))
    result = solve("t.mps", "--solution", "last.csv", "--write-basis", "last.bas", code=1)
    assert (result["status"], result["proof"]) == ("failed", "none") and "gap" in result
    status, first, *_ = read_csv("last.csv")
    assert status["name"] == "failed" and first["value"] and first["dual"]
    assert Path("last.bas").read_text().endswith("ENDATA\n")


# Random models with duplicate and dependent rows and columns, rounded to 9 or 12 digits. The optima
# are HiGHS's, from before the rounding where that misleads it.
DEPENDENT = {
    "twin-columns.lp": -43.574,
    "twin-ray.mps": -111.397,
    "far-along-noise.mps": 44.419,
    "far-after-barrier.mps": -11.544,
    "circling-shifts.mps": 58.345,
}


@pytest.mark.parametrize("presolve", ["on", "off"])
@pytest.mark.parametrize("method", ["auto", "barrier"])
@pytest.mark.parametrize("name", DEPENDENT)
def test_noise_between_dependent_columns_is_not_followed(name, method, presolve):
    path = Path(__file__).with_name("dependent-lps") / name
    result = solve(path, "--method", method, "--presolve", presolve)
    assert float(result["objective"]) == pytest.approx(DEPENDENT[name], abs=1e-3)
