"""What a replay tells beside its times, on traces whose answers are known."""

from pathlib import Path

import pytest
from programs import BUILD, read_csv, run, sweep
from traces import trace_of

QUICK = "--reps 1 --no-plots --overwrite"
CAUSES = ["cost", "pivot_error", "small_pivot", "drift", "limit", "switch", "other"]


def chain(m=101):
    """Pivot k brings in e[k] - e[k-1]. Its alpha has k + 1 entries, its row 1, and B then m + k."""
    return trace_of(m, [(k, {k - 1: -1.0, k: 1.0}) for k in range(1, m)])


def curve(text):
    return {int(at): float(value) for at, value in (pair.split(":") for pair in text.split())}


def test_a_trace_is_described():
    lines = run("bu-bench", "trace", chain()).stdout.splitlines()
    assert lines[0] == "a.trace: 101 rows, 100 pivots, 100 FTRANs, 100 BTRANs, 0 loads"
    found = {line.split()[0]: [float(word) for word in line.split()[1::2]] for line in lines[2:13]}
    assert found["all"] == pytest.approx([151.5, 51.5, 1], abs=0.5)
    assert found["10"] == pytest.approx([106.5, 6.5, 1], abs=0.5)
    assert found["100"] == pytest.approx([196.5, 96.5, 1], abs=0.5)


def test_a_bad_trace_is_refused_before_any_is_described():
    Path("b.trace").write_text("no trace")
    done = run("bu-bench", "trace", chain(), "b.trace", code=2)
    assert "b.trace" in done.stderr and not done.stdout


def test_the_sizes_of_results_and_factors():
    eta, permuted, inverse = sweep(
        f"--scheme eta,permuted,ele-pro --set period=1000 {QUICK} --trace", chain()
    )
    for row in eta, permuted, inverse:
        assert float(row["result_density"]) == pytest.approx((51.5 + 1) / 2 / 101, 0.01)
    assert inverse["factor_entries"] == inverse["fill"] == inverse["nucleus"] == ""
    assert float(permuted["fill"]) == pytest.approx(1, 0.01) and permuted["nucleus"] == "0"
    assert float(permuted["factor_entries"]) == pytest.approx(151.5, 0.01)
    assert permuted["counters"] == "permutations=100"
    assert 98 * 101 / 2 < curve(eta["entries_curve"])[100] < 98 * 101, "dense runs hold zeros too"
    costs = curve(eta["cost_curve"])
    assert list(costs) == list(range(5, 101, 5))
    assert 5 * sum(costs.values()) == pytest.approx(float(eta["solve_s"]), 0.01)


def test_the_nucleus_is_what_the_singletons_leave():
    block = [(k, {i: 1.0 + 3 * (i == k) for i in range(7)}) for k in range(7)]
    tail = [(k, {k - 1: -1.0, k: 1.0}) for k in range(7, 30)]
    flags = f"--scheme eta --set period=1 --skip 7 {QUICK} --trace"
    assert sweep(flags, trace_of(30, block + tail))[0]["nucleus"] == "7"


def test_skip_starts_from_a_later_basis():
    whole, late, part = (
        sweep(f"--scheme forrest-tomlin {flags} {QUICK} --trace", chain())[0]
        for flags in ("", "--skip 90", "--skip 40 --pivots 20")
    )
    assert [row["iterations"] for row in (whole, late, part)] == ["100", "10", "20"]
    assert (late["status"], late["variant"]) == ("replayed", "skip=90")
    assert float(late["result_density"]) == pytest.approx((96.5 + 1) / 2 / 101, 0.01)
    assert float(late["density"]) == pytest.approx(196.5 / 101**2, 0.001)
    assert float(late["backward_error"]) < 1e-15 and max(curve(part["error_curve"])) == 60


def test_skip_needs_a_trace_with_pivots_left():
    assert "--skip changes nothing" in run("bu-bench", "--m", 20, "--skip", 3).stderr
    done = run("bu-bench", "--trace", chain(), "--skip", 100, "--device", "cpu", code=None)
    assert "100 pivots" in done.stderr and "replayed" not in done.stdout


def test_each_factorisation_has_one_cause():
    sweep("--family planted --m 130 --record a.trace --no-plots", out="recorded")
    rows = sweep(f"--trace a.trace --scheme factors,stock,ger --reinvert auto,70 {QUICK}")
    for row in rows:
        counts = [int(row[f"reinversions_for_{cause}"]) for cause in CAUSES]
        assert sum(counts) == int(row["reinversions"])
        assert row["variant"] or not counts[-1], row["scheme"]
    found = {(row["scheme"], row["variant"]): row for row in rows}
    assert int(found["eta", ""]["reinversions_for_cost"]) > 0
    assert int(found["stock", ""]["reinversions_for_limit"]) > 0
    assert int(found["adaptive", ""]["reinversions_for_switch"]) > 0
    assert int(found["ger", "reinvert=70"]["reinversions_for_other"]) > 0


def test_an_ill_conditioned_basis_is_not_held_against_a_scheme():
    hilbert = [(k, {i: 1 / (i + k + 1) for i in range(9)}) for k in range(9)]
    (row,) = sweep(f"--scheme qr {QUICK} --trace", trace_of(9, hilbert))
    assert float(row["residual"]) > 1e-8 > 1e-12 > float(row["backward_error"])
    assert row["status"] == "replayed" and "ill-conditioned" in row["reason"]
    assert "inaccurate" not in row["reason"]


def test_what_the_report_counts_as_failed_has_failed_in_the_csv():
    flags = f"--scheme wrong,ger {QUICK} --plugin {BUILD}/lib/libwrong-scheme.so --trace"
    wrong, right = sweep(flags, chain(), env={"WRONG_BY": "1e-3"})
    assert (wrong["status"], right["status"]) == ("failed", "replayed")
    assert "backward error of" in wrong["reason"]


def test_a_sweep_of_factors_is_not_about_the_update():
    flags = ["--trace", chain(), "--scheme", "eta,permuted", "--device", "cpu", "--out", "out"]
    heading = run("bu-bench", *flags).stdout.splitlines()[1].split()
    assert "/copy" not in heading and heading.index("solve") < heading.index("update")
    assert {"ftran", "btran", "factorise"} < set(heading)
    assert all(row["copy_s"] == row["gemm_gflops"] == "" for row in read_csv("out/results.csv"))
    for name in ("pivot-cost-1", "factor-entries-1"):
        assert "permuted" in Path(f"out/figures/{name}.svg").read_text()


def test_the_profile_has_the_steps_of_the_solves():
    flags = ["--trace", chain(), "--scheme", "forrest-tomlin", "--device", "cpu", "--out", "out"]
    assert "The parts of a pivot" in run("bu-bench", "profile", *flags, "--reps", 1).stdout
    rows = read_csv("out/solves.csv")
    assert {"ftran:L", "ftran:U", "btran:U"} < {row["step"] for row in rows}
    assert sum(float(row["share"]) for row in rows) == pytest.approx(1, 1e-3)
    assert not any("tran" in row["step"] for row in read_csv("out/steps.csv"))
