"""The plugins for HiGHS's two factorisations, and the recorder of its simplex."""

from pathlib import Path

import pytest
from programs import BUILD, near, run, stock_optimum, sweep

pytestmark = pytest.mark.skipif(
    not (BUILD / "bin/record-highs").exists(), reason="built without HiGHS; see docs/factors.md"
)
RIVALS = ["hfactor", "basiclu"]
PLUGINS = [word for name in RIVALS for word in ("--plugin", BUILD / f"lib/lib{name}.so")]


def record(family, *flags):
    run("bu-gen", "--family", family, "--m", 600, "-o", "model.mps")
    return run("record-highs", *flags, "model.mps", "-o", "a.trace").stdout.split()


@pytest.mark.parametrize("family", ["staircase", "network", "multicommodity"])
@pytest.mark.parametrize("simplex", [[], ["--primal"]])
def test_a_recorded_solve_is_replayed_by_the_rivals_and_by_ours(family, simplex):
    report = record(family, *simplex)
    assert report[0] == "optimal" and float(report[-1]) == near(stock_optimum("model.mps"))
    rows = sweep(
        f"--trace a.trace --scheme adaptive,{','.join(RIVALS)} --no-plots --reps 1", *PLUGINS
    )
    assert len(rows) == 3
    for row in rows:
        assert row["status"] == "replayed" and float(row["backward_error"]) < 1e-12
        # An iteration of the primal simplex may only flip a bound.
        assert int(report[2]) * (0.5 if simplex else 1) <= int(row["iterations"]) <= int(report[2])


def test_the_recorder_stops_at_a_number_of_pivots():
    assert record("network", "--pivots", 50)[:3] == ["pivot-limit", "after", "50"]
    (row,) = sweep("--trace a.trace --scheme eta --no-plots --reps 1")
    assert row["iterations"] == "50"


def test_a_bad_model_leaves_no_trace():
    Path("bad.mps").write_text("NAME x\nROWS\n Q r\n")
    assert "bad.mps" in run("record-highs", "bad.mps", "-o", "a.trace", code=2).stderr
    assert [path.name for path in Path().iterdir()] == ["bad.mps"]


@pytest.mark.parametrize("name", RIVALS)
def test_a_rival_conforms(name):
    run("bu-bench", "check", "--device", "cpu", "--scheme", name, *PLUGINS)
