"""--set, and a plugin's parameters and counters."""

import random
from pathlib import Path

import pytest
from programs import BUILD, generate, near, run, solve, stock_optimum, sweep
from traces import trace_of

QUICK = "--reps 1 --no-plots --overwrite"
SPARSE = ["eta", "bartels-golub", "forrest-tomlin", "permuted", "middle-product", "schur"]
EXAMPLE = ["--plugin", BUILD / "lib/libmy-factors.so"]


def record(flags="--family multicommodity --m 500"):
    (row,) = sweep(f"{flags} --record a.trace --no-plots --overwrite", out="recorded")
    return int(row["iterations"])


def test_a_period_may_be_shorter_or_longer_than_the_schemes_own():
    pivots = record("--family signed --m 200")  # Dense, so that every update soon grows dear.
    rows = sweep(f"--trace a.trace --scheme factors --set period=0,7,100000 {QUICK}")
    assert len(rows) == 27 and all(float(row["backward_error"]) < 1e-11 for row in rows)
    for own, short, long in zip(rows[::3], rows[1::3], rows[2::3], strict=True):
        if own["scheme"] in SPARSE:
            assert int(short["reinversions"]) == pivots // 7, own["scheme"]
            assert int(own["reinversions"]) > 0 == int(long["reinversions"]), own["scheme"]


def test_each_parameter_of_the_factorisation_is_heeded():
    draw, m = random.Random(1), 200
    columns = [{i: draw.uniform(-1, 1) for i in [*draw.sample(range(m), 3), k]} for k in range(m)]
    trace_of(m, enumerate(columns))
    for sparser, denser in (
        ("threshold=0.001", "threshold=0.99"),
        ("candidates=50", "candidates=1"),
        ("dense-from=2", "dense-from=0"),
    ):
        flags = f"--trace a.trace --scheme eta --set period=1 --set {sparser} --set {denser}"
        a, b = sweep(f"{flags} --skip 150 {QUICK}")
        assert 1 < float(a["fill"]) < float(b["fill"]), sparser


def test_several_keys_are_several_axes_for_the_schemes_that_have_them():
    rows = sweep("--m 30 --scheme eta,qr,ger --set threshold=0.1:0.3:0.1 --set period=5,9 --reps 1")
    variants = {name: [r["variant"] for r in rows if r["scheme"] == name] for name in ("qr", "ger")}
    assert variants == {"qr": ["period=5", "period=9"], "ger": [""]} and len(rows) == 9
    assert "period=9 threshold=0.3" in {row["variant"] for row in rows}
    assert all(Path(f"out/figures/set-{key}.svg").exists() for key in ("period", "threshold"))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("period", "KEY=A,B"),
        ("period=", "not a number"),
        ("period=1.5", "whole number"),
        ("threshold=2", "from 1e-06 to 0.99"),
        ("period=9:1", "rising"),
        ("period=1:100000", "more than 1000"),
        ("threshold=0.1:0.5", "needs a step"),
        ("perod=5", "no scheme of this sweep"),
    ],
)
def test_a_bad_setting_is_refused_before_anything_runs(text, cause):
    done = run("bu-bench", "--m", 20, "--scheme", "eta", "--set", text, "--out", "out", code=2)
    assert cause in done.stderr and not Path("out").exists()


def test_a_plugins_parameters_are_listed_and_its_counters_reach_the_csv():
    assert (
        "default 50, from 1 to 10000; of my-factors" in run("bu-bench", "--list", *EXAMPLE).stdout
    )
    pivots = record("--family planted --m 40")
    usual, own = sweep(f"--trace a.trace --scheme my-factors --set period=50,4 {QUICK}", *EXAMPLE)
    assert int(own["reinversions_for_limit"]) == pivots // 4 > int(usual["reinversions"])
    name, count = own["counters"].split("=")
    assert name == "skipped-etas" and int(count) > 0


def test_the_solvers_take_a_parameter_too():
    model = generate("planted", 60, 60)
    answer = solve(model, "--scheme", "eta", "--set", "period=2")
    assert float(answer["objective"]) == near(stock_optimum(model))
    assert int(answer["reinversions"]) >= int(answer["iterations"]) // 2 - 1
    for program in ("bu-solve", "bu-glpsol"):
        done = run(program, model, "--scheme", "eta", "--set", "perod=2", code=None)
        assert done.returncode and "period" in done.stderr


def test_memory_that_is_not_known_is_left_empty():
    if not (BUILD / "lib/libcoin.so").exists():
        pytest.skip("built without CoinUtils")
    plugins = [*EXAMPLE, "--plugin", BUILD / "lib/libcoin.so"]
    coin, example = sweep(f"--m 30 --scheme coin,my-factors {QUICK}", *plugins)
    assert coin["scheme_bytes"] == "" and int(example["scheme_bytes"]) > 8 * 30 * 30
