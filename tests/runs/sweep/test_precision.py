"""--precision, in each program."""

import pytest
from programs import EMULATOR, SAMPLES, read_csv, run, sweep

QUICK = "--reps 1 --no-plots"


def test_precision_is_an_axis_and_a_scheme_without_it_is_skipped():
    rows = sweep(f"--scheme ele-pro,eta --precision double,single --m 80 {QUICK}")
    assert [row["precision"] for row in rows] == ["double", "single"] * 2
    assert [row["variant"] for row in rows] == ["", "precision=single"] * 2
    assert [row["status"] for row in rows] == ["optimal"] * 3 + ["skipped"]
    double, single, _, skipped = rows
    assert float(single["objective"]) == pytest.approx(float(double["objective"]), rel=1e-15)
    assert float(double["residual"]) < 1e-12 and 1e-8 < float(single["residual"]) < 1e-4
    assert not single["reason"] and "no single precision" in skipped["reason"]
    assert (double["dual_infeasibility"], single["dual_infeasibility"]) == ("", "0")


def test_a_run_that_ends_short_of_the_optimum_keeps_its_times_and_says_how_far(tmp_path):
    model = tmp_path / "close.mps"
    model.write_text(
        "NAME\nROWS\n N cost\n L row\nCOLUMNS\n x cost -2 row 2\n y cost -1.000000005 row 1\n"
        "RHS\n rhs row 3\nENDATA\n"
    )
    flags = f"--device cpu --method minimal --precision single {QUICK} --out out --problem"
    done = run("bu-bench", *flags.split(), model)
    (row,) = read_csv("out/results.csv")
    assert (row["status"], row["objective"]) == ("not-optimal", "-3") and row["update_s"]
    assert float(row["dual_infeasibility"]) == pytest.approx(5e-9, rel=1e-5)
    assert "not-optimal" in done.stdout and "ended short of an optimum" in done.stderr
    run("bu-bench", "plot", "out")

    flags = f"--method minimal --precision double,single {QUICK} --out both --problem"
    run("bu-bench", *flags.split(), model, "--baseline", "ele-pro precision=double")
    assert not read_csv("both/tables/baseline.csv")[0]["ele-pro precision=single"]


def test_a_replay_in_single_is_held_to_its_own_limits():
    double, single = sweep(f"--method replay --precision double,single --m 60 {QUICK}")
    assert single["status"] == "replayed" and single["iterations"] == double["iterations"]
    assert 1e-8 < float(single["backward_error"]) < 1e-5 and not single["reason"]


@pytest.mark.parametrize(
    "command",
    [
        "bu-solve",
        "bu-glpsol --scheme ele-pro",
        "bu-bench --problem",
        "bu-bench --method revised --problem",
        "bu-bench --method tableau --problem",
        "bu-bench check --problem",
    ],
)
def test_the_general_solvers_refuse_single_precision(command):
    words = command.split()
    done = run(*words, SAMPLES / "clean-free.mps", "--precision", "single", code=2)
    assert "does not take --precision single, as" in done.stderr


def test_a_profile_counts_the_bytes_of_floats():
    flags = "profile --device cpu --precision double,single --m 64 --reps 1 --step rank-1 --out out"
    run("bu-bench", *flags.split())
    assert [int(row["bytes"]) for row in read_csv("out/steps.csv")] == [16 * 64**2, 8 * 64**2]


def test_the_gpus_profiler_is_asked_for_the_rate_of_floats(tmp_path):
    spy = tmp_path / "nvprof"
    spy.write_text(
        '#!/bin/sh\ncase "$*" in *flop_sp_efficiency*--precision=single*) ;; *) exit 1 ;; esac\n'
        'echo \'"Metric Name","Avg"\'\necho flop_sp_efficiency,7%\n'
    )
    spy.chmod(0o755)
    flags = "profile --device cuda --precision single --m 30 --reps 1 --out out"
    run("bu-bench", *flags.split(), env=EMULATOR | {"PATH": f"{tmp_path}:/usr/bin:/bin"})
    assert {row["flop_efficiency_pct"] for row in read_csv("out/steps.csv")} == {"7"}
