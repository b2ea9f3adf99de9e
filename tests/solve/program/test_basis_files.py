"""--read-basis and --write-basis, against CLP."""

import re
from pathlib import Path

import pytest
from programs import SAMPLES, generate, near, needs_netlib, netlib, run, solve

# A range that is tight at each end, a column at its upper bound, and a free one.
MODEL = """NAME          SMALL
ROWS
 N  COST
 L  HIGH
 L  LOW
 G  ROOMY
COLUMNS
    X         COST                -1   HIGH                 1
    X         ROOMY                1
    Y         COST                 1   LOW                  1
    Z         COST                -3   HIGH                 1
    W         COST                 1   ROOMY                1
RHS
    RHS       HIGH                 9   LOW                  5
RANGES
    RNG       HIGH                 4   LOW                  7
BOUNDS
 FR BND       Y
 UP BND       Z                    2
ENDATA
"""
BASIS = (
    "NAME          BASIS\n XU X         HIGH\n XL Y         LOW\n UL Z         _dummy_\nENDATA\n"
)


@pytest.fixture
def small():
    Path("small.mps").write_text(MODEL)
    return "small.mps"


def clp(path, *flags):
    printed = run("clp", path, "-presolve", "off", *flags).stdout
    objective, pivots = re.search(r"Optimal objective (\S+) - (\d+) iterations", printed).groups()
    return float(objective), int(pivots)


def require_both_directions(path, most_pivots):
    ours = solve(path, "--write-basis", "ours.bas")
    objective, pivots = clp(path, "-basisIn", "ours.bas", "-primalS")
    assert objective == pytest.approx(float(ours["objective"]), rel=1e-7), path
    assert pivots <= most_pivots, path
    for form in 1, 2, 3:  # with and without values
        clp(path, "-dualS", "-outputFormat", form, "-basisOut", "theirs.bas")
        again = solve(path, "--read-basis", "theirs.bas")
        assert (
            again["objective"] == ours["objective"] and int(again["iterations"]) <= most_pivots
        ), path


def test_each_starts_at_the_others_optimum(small):
    require_both_directions(small, 0)
    assert Path("ours.bas").read_text() == BASIS
    require_both_directions(generate("planted", 250, 300), 0)


@needs_netlib
def test_the_same_on_netlib():
    for path, _ in netlib(200):
        if "forplan" not in path.name:  # CLP drops the spaces in its names
            require_both_directions(path, 9)


def test_a_solve_goes_on_from_where_a_limit_has_struck():
    whole = solve(generate("planted", 120, 120))
    solve("model.mps", "--pivots", int(whole["iterations"]) - 10, "--write-basis", "b")
    rest = solve("model.mps", "--read-basis", "b", "--write-basis", "b")
    assert float(rest["objective"]) == near(whole["objective"])
    assert 0 < int(rest["iterations"]) < int(whole["iterations"]) / 3


def test_names_with_spaces_are_read_back(small):
    Path(small).write_text(MODEL.replace("X    ", "X 1  ").replace("HIGH", "H GH"))
    solve(small, "--write-basis", "b")
    assert solve(small, "--read-basis", "b")["iterations"] == "0"


@pytest.mark.parametrize(
    "old, new, message",
    [
        ("UL Z", "UL Q", "line 4: the problem has no column 'Q'"),
        ("UL Z", "UL X", "line 4: column 'X' is named twice"),
        ("UL Z", "UP Z", "line 4: 'UP' is none of"),
        ("   LOW", "", "line 3: XL needs the name of a row"),
        ("ENDATA", "", "the basis ends without ENDATA"),
    ],
)
def test_a_bad_basis_is_refused(small, old, new, message):
    Path("b").write_text(BASIS.replace(old, new))
    assert f"b: {message}" in run("bu-solve", small, "--read-basis", "b", code=2).stderr


def test_flags_that_would_lose_something_are_refused(small):
    for flags in (
        ("--write-basis", small),
        ("--write-basis", "b", "--solution", "b"),
        ("--read-basis", SAMPLES / "absent"),
        ("--read-basis", small, "--method", "barrier"),
    ):
        run("bu-solve", small, *flags, code=2)
    assert Path(small).read_text() == MODEL
