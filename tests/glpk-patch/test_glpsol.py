import re
from pathlib import Path

import pytest
from programs import HARD_LPS, SAMPLES, generate, glpsol, near, run, stock_optimum

MODEL = """
set I := 1..12; set J := 1..15;
var x{J} >= 0, <= 6, integer;
maximize gain: sum{j in J} (3 + (7 * j) mod 11) * x[j];
s.t. room{i in I}: sum{j in J} (1 + (i * j + 3 * j) mod 9) * x[j] <= 100 + 5 * i;
end;
"""


def test_without_a_scheme_the_output_is_stock_glpsols():
    def lines(program):
        output = run(program, "--freemps", generate("planted", 40, 50)).stdout
        return re.sub(r"(?m)^(Time|Memory) used.*", "", output)

    assert lines("bu-glpsol") == lines("glpsol")


@pytest.mark.parametrize("scheme", ["ele-pro", "active"])
@pytest.mark.parametrize(
    "flags",
    [
        "--math model.mod",
        "--math model.mod --cuts",
        "--math model.mod --nointopt",
        "--lp model.lp --nomip --dual",
        "--freemps model.mps.gz --primal --nopresol",
        "--freemps model.mps.gz --dual --presol",
        "--freemps model.mps.gz --nopresol --ranges r.txt",
    ],
)
def test_glpsols_features_work_with_a_scheme(scheme, flags):
    Path("model.mod").write_text(MODEL)
    run("glpsol", "--math", "model.mod", "--check", "--wlp", "model.lp")
    run("gzip", generate("planted", 40, 50))
    output, objective = glpsol(
        "bu-glpsol", *flags.split(), env={"BU_SCHEME": scheme, "BU_DEVICE": "cpu"}
    )
    assert objective == near(glpsol("glpsol", *flags.split())[1])
    assert re.search(
        rf"bu: scheme {scheme}, device cpu, [1-9]\d* updates; update .*FTRAN .*BTRAN", output
    )


@pytest.mark.parametrize("scheme", ["ele-pro", "active"])
@pytest.mark.parametrize("name", ["growth-0", "growth-2"])
def test_a_graded_basis_is_solved_as_stock_glpsol_solves_it(scheme, name):
    flags = ["--freemps", HARD_LPS / f"{name}.mps", "--nopresol", "--noscale", "--std"]
    output, objective = glpsol("bu-glpsol", "--scheme", scheme, *flags)
    assert "OPTIMAL" in output and objective == near(glpsol("glpsol", *flags)[1])


def test_a_scheme_says_what_stopped_it():
    Path("m.mps").write_text(
        "NAME m\nROWS\n N c\n E a\n E b\nCOLUMNS\n x a 1 b 1\n y a 1 b 1.00000000000001\nENDATA\n"
    )
    Path("m.sol").write_text("s bas 2 2 u u 0\ni 1 s 0 0\ni 2 s 0 0\nj 1 b 0 0\nj 2 b 0 0\ne o f\n")
    done = run("bu-glpsol", "--scheme", "ele-pro", "--freemps", "m.mps", "--ini", "m.sol")
    assert "scheme ele-pro stopped: the basis is singular" in done.stderr


@pytest.mark.parametrize("flag", ["--exact", "--interior", "--simplex"])
def test_a_method_that_bypasses_the_scheme_gets_a_warning(flag):
    done = run("bu-glpsol", "--scheme", "ele-pro", "--freemps", generate("planted", 5, 6), flag)
    assert (f"{flag} solves the LP without the scheme" in done.stderr) == (flag != "--simplex")


def test_bad_flags_are_refused():
    path = SAMPLES / "clean-free.mps"
    assert "ele-pro" in run("bu-glpsol", "--scheme", "ele_pro", path, code=2).stderr
    assert "needs --scheme" in run("bu-glpsol", "--device", "cpu", path, code=2).stderr


def test_exact_arithmetic_gets_stock_glpks_optimum():
    for size in (30, 40, 50):
        model = generate("signed", size, size)
        assert glpsol("bu-glpsol", "--exact", model)[1] == near(stock_optimum(model))
