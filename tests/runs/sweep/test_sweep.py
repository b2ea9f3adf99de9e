import random
import resource
import shlex
import signal
import subprocess
import time
from pathlib import Path

import pytest
from programs import (
    HARD_LPS,
    PAPER,
    SAMPLES,
    SCHEMES,
    command,
    facts,
    generate,
    near,
    read_csv,
    run,
    stock_optimum,
    sweep,
)

COLUMNS = (
    "problem,m,n,seed,method,scheme,device,threads,rep,status,reason,iterations,objective,"
    "residual,update_s,ftran_s,btran_s,solve_s,copy_s,scheme_bytes"
)


@pytest.mark.parametrize("family", ["signed", "positive", "planted"])
def test_all_schemes_reach_stock_glpsols_optimum_by_the_same_pivots(family):
    rows = sweep(f"--scheme all --family {family} --m 60 --n 80 --reps 2 --no-plots")
    assert ",".join(rows[0]).startswith(COLUMNS)
    assert sorted(row["scheme"] for row in rows) == sorted(2 * SCHEMES)
    assert [row["rep"] for row in rows] == ["1"] * len(SCHEMES) + ["2"] * len(SCHEMES)
    assert len({row["iterations"] for row in rows}) == 1
    optimum = -stock_optimum(generate(family, 60, 80))
    for row in rows:
        assert row["status"] == "optimal" and float(row["objective"]) == near(optimum)
        assert float(row["residual"]) < 1e-10
        parts = [float(row[part]) for part in ("update_s", "ftran_s", "btran_s")]
        assert min(parts) > 0 and sum(parts) * int(row["iterations"]) < float(row["solve_s"])


def test_every_method_sweeps():
    rows = sweep("--method minimal,glpk,revised,tableau --m 40:60:20 --reps 1 --no-plots")
    assert [row["m"] for row in rows] == ["40"] * 4 + ["60"] * 4
    assert all(float(row["objective"]) == near(rows[0]["objective"]) for row in rows[:4])


@pytest.mark.parametrize(
    "flags, cause",
    [
        ("--scheme elepro --m 10", "ele-pro"),
        ("--m 600:500", "--m"),
        ("--m 500:", "--m"),
        ("--m 1:5:0", "step"),
        ("--m=", "--m"),
        ("--m 10 --reps -1", "--reps"),
        ("--m 10 --pivots -5", "--pivots"),
        ("--m 10 --threads 0", "--threads"),
        ("--m 10 --time-limit nan", "--time-limit"),
        ("--m 10 --family sined", "signed"),
        ("--m 10 --shceme pfi", "--scheme"),
        ("--m 5000000", "bytes"),
        ("--problem absent.mps", "absent.mps"),
        (f"--problem {SAMPLES}/bad-nan.mps", "line 10"),
        ("--m 10 --plugin absent.so", "absent.so"),
        ("--m 10 --resume --overwrite", "contradict"),
    ],
)
def test_bad_input_gets_one_message_and_writes_nothing(flags, cause):
    done = run("bu-bench", *flags.split(), "--device", "cpu", "--out", "out", code=2)
    assert cause in done.stderr and len(done.stderr.splitlines()) == 1
    assert not done.stdout and not Path("out").exists()


def test_results_are_replaced_only_with_a_flag():
    first = sweep("--m 20 --reps 1 --no-plots")
    assert sweep("--m 30 --reps 1", code=2) == first
    assert sweep("--m 30 --reps 1 --no-plots --overwrite")[0]["m"] == "30"


def test_limits_and_skips_are_rows_with_reasons():
    rows = sweep("--scheme paper --family planted --m 200 --pivots 7 --reps 1 --no-plots")
    assert [(row["scheme"], row["status"], row["iterations"]) for row in rows] == [
        (scheme, "pivot-limit", "7") for scheme in PAPER
    ]
    (row,) = sweep("--family planted --scheme pfi --m 400 --time-limit 0.2 --no-plots", out="timed")
    assert row["status"] == "time-limit" and "stopped early" in row["reason"]
    rows = sweep(
        "--method minimal,glpk --reps 1 --no-plots --problem", SAMPLES / "ranges.mps", out="mixed"
    )
    assert [row["status"] for row in rows] == ["skipped", "optimal"]
    assert rows[0]["reason"] and not rows[0]["update_s"]


def test_the_recorded_command_can_be_run_again():
    sweep("--m 9 --reps 1 --no-plots", out="it's $out")
    line = facts(Path("it's $out/machine.txt").read_text())["command"]
    assert shlex.split(line)[-2:] == ["--out", "it's $out"]


def test_a_failed_write_is_reported():
    def small_files():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000))

    done = run("bu-bench", "--m", 9, "--reps", 50, "--out", "out", code=1, preexec_fn=small_files)
    assert "cannot write out/results.csv" in done.stderr
    assert "No space" in run("bu-gen", "--m", 99, "-o", "/dev/full", code=1).stderr


def runs_of(rows):
    return [(row["m"], row["scheme"], row["rep"], row["objective"]) for row in rows]


def test_resume_finishes_a_sweep_that_was_cut_anywhere():
    flags = "--scheme ele-pro,ger --m 20,30 --reps 2 --no-plots"
    whole = sweep(flags)
    path = Path("out/results.csv")
    text = path.read_bytes()
    for length in (0, 30, text.index(b"\n") + 1, len(text) // 2, len(text) - 9, len(text)):
        path.write_bytes(text[:length])
        rows = sweep(flags, "--resume")
        assert runs_of(rows) == runs_of(whole)
        assert path.read_bytes().startswith(text[: text.rfind(b"\n", 0, length) + 1])
    assert sweep(flags.replace("30", "31"), "--resume", code=2) == rows


def test_ctrl_c_keeps_the_finished_runs():
    path = Path("out/results.csv")
    flags = ["--family", "planted", "--scheme", "inv", "--m", "20,500", "--reps", 1, "--out", "out"]
    with subprocess.Popen(command("bu-bench", *flags), stderr=subprocess.PIPE, text=True) as bench:
        while bench.poll() is None and not (path.exists() and read_csv(path)):
            time.sleep(0.05)
        bench.send_signal(signal.SIGINT)
        assert "--resume" in bench.communicate(timeout=200)[1] and bench.returncode == 1
    assert [(row["m"], row["status"]) for row in read_csv(path)] == [("20", "optimal")]


def test_ctrl_c_stops_stock_glpk_inside_a_run():
    """The run would take many minutes."""
    path = Path("out/results.csv")
    flags = "--method glpk --scheme stock --family planted --m 20,2500 --reps 1 --out out"
    with subprocess.Popen(command("bu-bench", *flags.split()), stderr=subprocess.PIPE) as bench:
        try:
            while bench.poll() is None and not (path.exists() and read_csv(path)):
                time.sleep(0.05)
            time.sleep(3)
            bench.send_signal(signal.SIGINT)
            assert b"--resume" in bench.communicate(timeout=100)[1]
        finally:
            bench.kill()
    assert [row["m"] for row in read_csv(path)] == ["20"]


def test_a_capped_glpk_run_has_its_pivots_and_its_set_up():
    flags = "--method glpk --scheme ele-pro,col-wise,stock --family planted --m 80 --pivots 30"
    for row in sweep(flags, "--no-plots"):
        assert (row["status"], row["iterations"]) == ("pivot-limit", "30")
        assert float(row["reinvert_s"] or 0) < float(row["setup_s"]) < float(row["solve_s"])


def test_an_error_inside_glpk_fails_one_cell():
    files = ["--problem", HARD_LPS / "vanishing-entry.mps", "--problem", SAMPLES / "ranges.mps"]
    rows = sweep("--scheme ele-pro,stock --reps 1 --no-plots", *files, code=1)
    assert [row["status"] for row in rows] == ["failed"] * 2 + ["optimal"] * 2
    assert all("invalid scale factor" in row["reason"] for row in rows[:2])


def test_a_cell_does_not_depend_on_its_neighbours():
    """The minimal engine needs this sparse problem in dense form."""
    generator, order = random.Random(1), 150
    lines = ["ROWS", " N cost", *(f" L r{i}" for i in range(order)), "COLUMNS"]
    for j in range(order):
        lines += [f" x{j} cost {-1 - generator.random()}"]
        lines += [f" x{j} r{i} {generator.random()}" for i in generator.sample(range(order), 5)]
    lines += ["RHS", *(f" b r{i} {1 + generator.random()}" for i in range(order)), "ENDATA"]
    Path("sparse.mps").write_text("\n".join(lines))

    def results(methods):
        flags = f"--method {methods} --problem sparse.mps --threads 1 --reps 2 --no-plots"
        keys = ("method", "status", "iterations", "objective", "residual")
        return sorted([row[key] for key in keys] for row in sweep(flags, out=methods))

    assert results("minimal,revised") == results("minimal") + results("revised")


def test_a_profile_accounts_for_the_papers_steps():
    run(
        "bu-bench",
        *"profile --scheme pfi,ele-orig,ele-pro --m 64 --reps 1 --device cpu --out out".split(),
    )
    rows = read_csv("out/steps.csv")
    steps = {s: [row for row in rows if row["scheme"] == s] for s in ("pfi", "ele-orig", "ele-pro")}
    assert [row["step"] for row in steps["pfi"]] == ["identity", "omega", "gemm", "copy-back"]
    assert all(sum(float(row["share"]) for row in own) == near(1, 1e-4) for own in steps.values())
    assert float(steps["ele-pro"][-1]["bytes"]) == near(16 * 64 * 64, 0.05)
    assert "rank-1" in run("bu-bench", *"profile --m 64 --step rank1".split(), code=2).stderr


@pytest.mark.parametrize("program", ["bu-bench", "bu-gen", "bu-solve"])
def test_help_has_examples(program):
    assert "Examples" in run(program, "--help").stdout
    assert run(program, "--version").stdout.startswith(program)
