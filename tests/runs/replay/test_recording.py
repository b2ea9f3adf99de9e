"""--record in each program, read back by a reader of the tests' own."""

from fractions import Fraction
from pathlib import Path

import pytest
from programs import SAMPLES, generate, glpsol, run, solve, sweep
from traces import ENTERING, LOAD, UPDATE, Reader


def final_basis(trace):
    columns = [{k: 1.0} for k in range(trace.m)]
    for tag, *rest in trace.records:
        for k, column in rest[0] if tag == LOAD else [rest] if tag == UPDATE else []:
            columns[k] = column
    return columns


def is_regular(columns):
    """In exact arithmetic."""
    left = [{row: Fraction(value) for row, value in column.items()} for column in columns]
    while left:
        pivot = left.pop()
        row = next((row for row, value in pivot.items() if value), None)
        if row is None:
            return False
        for column in left:
            factor = column.get(row, 0) / pivot[row]
            for i, value in pivot.items() if factor else ():
                column[i] = column.get(i, 0) - factor * value
    return True


def require_sound(path):
    """Each update's column has been solved for since the one before."""
    trace, entered = Reader(path), []
    for tag, *rest in trace.records:
        if tag == ENTERING:
            entered.append(rest[0])
        if tag == UPDATE:
            assert rest[1] in entered
            entered = []
    assert len(set(trace.defined)) == len(trace.defined), "a column is stored twice"
    assert len(trace.of(UPDATE)) > 20 and is_regular(final_basis(trace))
    return trace


@pytest.mark.parametrize("scheme", [None, "active", "forrest-tomlin"])
@pytest.mark.parametrize("simplex", ["--primal", "--dual"])
def test_glpsol_records_and_solves_as_it_would_have(scheme, simplex):
    flags = [*(["--scheme", scheme] if scheme else []), simplex, generate("planted", 36, 50)]
    plain, optimum = glpsol("bu-glpsol", *flags)
    recorded, same = glpsol("bu-glpsol", "--record", "a.trace", *flags)
    steps = [[line for line in text.splitlines() if "obj =" in line] for text in (plain, recorded)]
    assert same == optimum and steps[0] == steps[1]
    require_sound("a.trace")


def test_a_pivot_at_stock_glpks_update_limit_is_an_update_and_a_reload():
    (row,) = sweep("--method glpk --scheme stock --family planted --m 180 --record a.trace")
    trace = Reader("a.trace")
    assert len(trace.of(UPDATE)) == int(row["iterations"]) > 202
    assert len(trace.of(LOAD)) > 2 and not any(changes for _, changes in trace.of(LOAD)[1:])
    assert row["status"] == "optimal" and not row["solve_s"], "a recorded run is not timed"


@pytest.mark.parametrize("scheme", [None, "eta"])
def test_bu_solve_records_with_the_revised_method(scheme):
    flags = [generate("planted", 36, 50), *(["--scheme", scheme] if scheme else [])]
    answer = solve(*flags, "--record", "a.trace")
    assert answer["method"].startswith("revised") and answer["proof"] == "strict"
    assert answer["iterations"] == solve(*flags, "--method", "revised")["iterations"]
    require_sound("a.trace")


def test_a_trace_is_the_same_for_any_scheme_that_takes_the_same_pivots():
    for scheme in ("ele-pro", "qr"):
        flags = f"--scheme {scheme} --family planted --m 24 --n 40 --record {scheme}.trace"
        (row,) = sweep(flags, "--no-plots", out=scheme)
        assert len(require_sound(f"{scheme}.trace").of(UPDATE)) == int(row["iterations"])
    assert Path("ele-pro.trace").read_bytes() == Path("qr.trace").read_bytes()


@pytest.mark.parametrize(
    "program, flags, cause",
    [
        ("bu-bench", "--m 20,30", "one run"),
        ("bu-bench", "--m 20 --reps 2", "one run"),
        ("bu-bench", "--m 20 --method tableau", "no basis"),
        ("bu-solve", f"--method tableau {SAMPLES}/ranges.mps", "no basis"),
    ],
)
def test_what_cannot_be_recorded_is_refused(program, flags, cause):
    assert cause in run(program, *flags.split(), "--record", "a.trace", code=2).stderr
    assert not Path("a.trace").exists()


@pytest.mark.parametrize("program", ["bu-solve", "bu-glpsol", "bu-bench --problem"])
def test_a_file_that_cannot_take_the_trace_is_an_error(program):
    model = Path(generate("planted", 10, 10))
    before, command = model.read_bytes(), [*program.split(), model, "--record"]
    assert "is not a trace" in run(*command, model, code=2).stderr
    assert model.read_bytes() == before
    assert "no/such" in run(*command, "no/such/a.trace", code=2).stderr
    assert "No space left" in run(*command, "/dev/full", code=1).stderr
