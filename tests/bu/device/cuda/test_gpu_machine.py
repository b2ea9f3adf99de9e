"""What `auto` does on a machine with GPUs, for which the emulator poses."""

from pathlib import Path

import pytest
from programs import (
    GPU_MACHINE,
    HOST_FACTORS,
    facts,
    generate,
    read_csv,
    run,
    small_experiments,
    sweep,
)

COUNTED = GPU_MACHINE | {"BU_EMULATOR_COUNTS": "counts.txt"}


def counts(program, flags):
    """The program's output, and what it has asked of the GPUs."""
    Path("counts.txt").write_text("launches: 0\nevents: 0\nstreams: 0\ncontexts: \n")
    output = run(program, *flags.split(), env=COUNTED).stdout
    return output, facts(Path("counts.txt").read_text())


def write_model(rows, columns, band, kind=""):
    """A knapsack for each row, over `band` columns."""
    Path("model.mod").write_text(
        f"var x{{1..{columns}}} >= 0, <= 3 {kind};\n"
        f"maximize gain: sum{{j in 1..{columns}}} (20 + j * j mod 17) * x[j];\n"
        f"s.t. room{{i in 1..{rows}}}: sum{{k in 1..{band}}} (3 + (i * k * k + 7 * k) mod 23)"
        f" * x[1 + (i + k) mod {columns}] <= 40 + 5 * {band} + i;\nend;\n"
    )
    return "model.mod"


def test_a_scheme_for_the_host_runs_on_the_host():
    flags = "--method replay --family planted --m 20 --scheme all,stock --reps 1 --device"
    rows = sweep(f"{flags} auto", env=GPU_MACHINE)
    assert {row["status"] for row in rows} == {"replayed"}
    on_host = [row for row in rows if row["device"] == "cpu"]
    assert [row["scheme"] for row in on_host] == [*HOST_FACTORS, "stock"]
    for row in rows:
        assert (row in on_host) != row["kernels"].startswith("sm_") == bool(row["launches"])
        assert (row in on_host) != ("GeForce" in row["machine"])
        assert bool(row["copy_s"]) == (row not in on_host and row["scheme"] != "adaptive")
    rows = sweep(f"{flags} cuda --no-plots", out="named", env=GPU_MACHINE)
    assert [row["scheme"] for row in rows if row["status"] == "skipped"] == HOST_FACTORS
    output = run("bu-bench", "check", "--scheme", "eta,ger", env=GPU_MACHINE).stdout
    assert "eta (on the CPU)" in output and "0 failed, 0 skipped" in output


@pytest.mark.parametrize("device", ["auto", "cuda:1"])
def test_adaptive_leaves_the_gpu_alone_on_a_sparse_basis(device):
    flags = f"--scheme adaptive --device {device} --math {write_model(200, 200, 3)}"
    output, used = counts("bu-glpsol", f"{flags} --record sparse.trace")
    assert "OPTIMAL" in output and "device cpu" in output
    assert (used["launches"], used["events"], used["contexts"]) == ("0", "0", "")
    flags = f"--scheme adaptive --trace sparse.trace --reps 2 --device {device}"
    rows = sweep(flags, env=COUNTED)
    assert {row["device"] for row in rows} == {"cpu"} and "GeForce" not in str(rows)
    assert "GeForce" not in Path("out/figures/update.svg").read_text()
    assert sweep(f"{flags} --resume", env=COUNTED) == rows
    for command in (flags, f"profile {flags}"):
        output = counts("bu-bench", command)[0]
        assert "Device: cpu" in output and "cuda" not in output


def test_a_sweep_with_only_schemes_for_the_host_opens_no_gpu():
    output, used = counts("bu-bench", "--scheme eta,schur --m 20 --no-plots")
    assert "Device: cpu" in output and used["contexts"] == ""


def test_a_gpus_sweep_is_compared_whole_with_a_cpus():
    flags = "--scheme eta,ele-pro --m 20 --no-plots --device"
    sweep(f"{flags} auto", out="gpu", env=GPU_MACHINE)
    sweep(f"{flags} cpu", out="cpu")
    for pair in (["gpu", "cpu"], ["cpu", "gpu"]):
        assert "0 cells only in A, 0 only in B" in run("bu-bench", "compare", *pair).stdout


def test_bu_solve_leaves_the_gpu_alone_on_a_large_sparse_problem():
    run("bu-glpsol", "--math", write_model(1100, 1100, 3), "--check", "--wfreemps", "model.mps")
    text = Path("model.mps").read_text()
    Path("model.mps").write_text(text.replace("\nROWS", "\nOBJSENSE MAX\nROWS"))
    for flags in ("", "--scheme adaptive", "--scheme adaptive --device cuda:1"):
        output, used = counts("bu-solve", f"model.mps --threads 1 {flags}")
        assert facts(output)["device"] == "cpu" and used["contexts"] == ""
        assert int(facts(output)["iterations"]) > 100


@pytest.mark.parametrize("scheme", ["adaptive", "ele-pro"])
def test_cuts_do_not_open_the_gpu_again(scheme):
    model = write_model(18, 9, 9, "integer")
    output, used = counts("bu-glpsol", f"--scheme {scheme} --cuts --nointopt --math {model}")
    assert "INTEGER OPTIMAL" in output and "Cuts on level" in output and "device cuda:0" in output
    assert int(used["streams"]) <= 2, "one to describe the card, and one to solve"


@pytest.mark.parametrize("method", ["revised", "tableau"])
def test_bu_solve_records_no_event_and_touches_only_its_own_gpu(method):
    model = generate("planted", 30, 30)
    output, used = counts("bu-solve", f"{model} --method {method} --device cuda:1")
    assert facts(output)["status"] == "optimal" and int(used["launches"]) > 100
    assert (used["events"], used["contexts"], used["selections"]) == ("0", "1", "1")


def test_a_cell_is_warmed_up_once_at_its_own_size():
    def launches(flags):
        return int(
            counts("bu-bench", f"{flags} --family planted --n 200 --no-plots")[1]["launches"]
        )

    flags = "--scheme delayed --reps 1 --m 30 --pivots"
    (fewer, more) = (launches(f"{flags} {pivots} --out {pivots}") for pivots in (10, 30))
    (short,), (long,) = read_csv("10/results.csv"), read_csv("30/results.csv")
    timed = 30 * float(long["launches"]) - 10 * float(short["launches"])
    assert more - fewer == pytest.approx(2 * timed, abs=1)


def test_the_paper_searches_by_thrust_for_shahs_items_and_only_on_a_gpu():
    flags = ["paper", "--only", "table9,limits", "--experiments", small_experiments(), "--out"]
    run("bu-bench", *flags, "gpu", env=GPU_MACHINE)
    assert {row["variant"] for row in read_csv("gpu/random-1/results.csv")} == {"search=thrust"}
    assert {row["variant"] for row in read_csv("gpu/limits-1/results.csv")} == {""}
    assert "search" not in run("bu-bench", *flags, "cpu", "--device", "cpu").stderr
