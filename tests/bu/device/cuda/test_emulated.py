"""The conformance suite on the emulator, and the proof that it can fail."""

import tarfile
from pathlib import Path

import pytest
from programs import (
    BUILD,
    EMULATOR,
    GPU_MACHINE,
    HOST_FACTORS,
    IN_SINGLE,
    INVERSES,
    ROOT,
    SANITIZED,
    facts,
    read_csv,
    run,
    sweep,
)


def check(*flags, code=0, **variables):
    done = run("bu-bench", "check", "--device", "cuda", *flags, code=code, env=EMULATOR | variables)
    return done.stdout + done.stderr


def test_every_scheme_conforms():
    assert f"{len(INVERSES) + 2} passed, 0 failed, {len(HOST_FACTORS)} skipped" in check()


def test_every_scheme_conforms_in_single_precision():
    assert f"{len(IN_SINGLE) + 1} passed, 0 failed, 0 skipped" in check("--precision", "single")


@pytest.mark.parametrize("rows", [1, 11])
def test_col_split_takes_parts_of_any_length(rows):
    assert "2 passed" in check("--scheme", "col-split", "--set", f"rows={rows}", "--block-size", 32)


@pytest.mark.parametrize("order, block", [("forward", 32), ("reverse", 672), ("shuffled", 100)])
def test_no_order_or_block_size_changes_a_result(order, block):
    assert "4 passed" in check(
        "--scheme", "col-wise,ele-mod,ele-pro", "--block-size", block, BU_EMULATOR_ORDER=order
    )


BROKEN = ["--plugin", BUILD / "lib/libbroken-schemes.so", "--scheme", "broken"]


def test_the_broken_plugin_passes_without_a_fault():
    assert "2 passed" in check(*BROKEN)


@pytest.mark.parametrize(
    "fault",
    [
        "no-barrier",
        "split-barrier",
        "in-place",
        "off-by-one",
        "host-read",
        "host-pointer",
        "early-read",
        "fresh-memory",
        "large-block",
        "leading-dimension",
        "overlap",
    ],
)
def test_each_fault_is_caught(fault):
    if fault == "off-by-one" and not SANITIZED:
        pytest.skip("a write past the end is for ASan to catch")
    output = check(*BROKEN, code=None, FAULT=fault)
    assert "2 passed" not in output
    assert any(sign in output for sign in ("FAILED", "emulator:", "AddressSanitizer"))


def test_no_timing_is_reported_and_auto_never_picks_it():
    rows = sweep(
        "--device cuda --scheme col-wise --m 20,6145 --n 9 --reps 1 --no-plots", env=EMULATOR
    )
    assert rows[0]["status"] == "optimal" and "emulated" in rows[0]["device"]
    assert not any(value for key, value in rows[0].items() if key.endswith(("_s", "gflops")))
    assert rows[1]["status"] == "skipped" and "shared memory" in rows[1]["reason"]
    (row,) = sweep(
        "--device auto --m 20 --reps 1 --no-plots", out="auto", env=GPU_MACHINE | EMULATOR
    )
    assert row["device"] == "cpu"


def test_the_profilers_child_gets_every_option(tmp_path):
    spy = tmp_path / "nvprof"
    spy.write_text('#!/bin/sh\necho "$@" >>words.txt\nexit 1\n')
    spy.chmod(0o755)
    flags = "profile --device cuda --m 30 --method revised --pricing devex --delay 3 --reps 1"
    run("bu-bench", *flags.split(), env=EMULATOR | {"PATH": f"{tmp_path}:/usr/bin:/bin"})
    assert {"--pricing=devex", "--delay=3", "--m=30"} <= set(Path("words.txt").read_text().split())


def test_launches_and_waits_are_columns_that_the_cpu_leaves_empty():
    flags = "--family planted --m 50 --pivots 40 --reps 1 --no-plots"
    (row,) = sweep(f"{flags} --device cuda", env=EMULATOR)
    assert 8 <= float(row["launches"]) < 8.5 and 1 <= float(row["waits"]) < 1.2
    (row,) = sweep(flags, out="cpu")
    assert row["launches"] == row["waits"] == ""


@pytest.mark.parametrize("family", ["signed", "positive", "planted"])
def test_both_searches_take_the_cpus_pivots(family):
    flags = f"--family {family} --m 30,70 --n 45 --scheme ele-pro,active --reps 1 --no-plots"
    on_gpu = sweep(f"{flags} --device cuda --search fused,thrust", env=EMULATOR)
    on_cpu = sweep(f"{flags} --search fused,thrust", out="cpu")
    assert [row["variant"] for row in on_gpu] == ["", "search=thrust"] * 4
    assert [row["variant"] for row in on_cpu] == [""] * 4
    for own, fused, thrust in zip(on_cpu, on_gpu[::2], on_gpu[1::2], strict=True):
        assert own["iterations"] == fused["iterations"] == thrust["iterations"]
        assert fused["objective"] == thrust["objective"] and thrust["status"] == "optimal"
        assert float(thrust["waits"]) >= float(fused["waits"]) + 4


def test_nvprof_runs_for_one_step_and_an_empty_one_stops_nothing(tmp_path):
    """The stand-in runs the program, and has nothing to say of the first step."""
    spy = tmp_path / "nvprof"
    spy.write_text(
        '#!/bin/sh\n[ "$LC_ALL $4 $5" = "C --profile-from-start off" ] || exit 1\nshift 5\n"$@"\n'
        '[ "$BU_PROFILED_STEP" = prepare ] && '
        'echo "==1== No events/metrics were profiled." && exit\n'
        'echo \'"Metric Name","Avg"\'\necho achieved_occupancy,0.5\n'
    )
    spy.chmod(0o755)
    variables = EMULATOR | {"PATH": f"{tmp_path}:/usr/bin:/bin", "LC_ALL": "POSIX"}
    run("bu-bench", *"profile --device cuda --m 30 --reps 1 --out out".split(), env=variables)
    assert [row["occupancy_pct"] for row in read_csv("out/steps.csv")] == ["", "50"]
    log = Path("out/ele-pro-30-rank-1.log").read_text()
    assert log.count("profiler on") == log.count("profiler off") == 5


def gpu_check(variables, code):
    script = ROOT / "runs/gpu-check.sh"
    return run("bash", script, BUILD, env=variables | {"BU_GPU_CHECK_M": "20,40"}, code=code)


@pytest.mark.skipif(SANITIZED, reason="it repeats the conformance suite")
def test_gpu_check_finds_the_tools_beside_nvcc_and_leaves_one_archive(tmp_path):
    tools = {
        "nvcc": "",
        "compute-sanitizer": '[ "$2" != racecheck ] || { echo Race reported; exit 9; }',
        "nvprof": """echo '"Metric Name","Avg"'; echo achieved_occupancy,0.5""",
    }
    for folder in ("toolkit", "bin"):
        Path(folder).mkdir()
    for name, script in tools.items():
        Path("toolkit", name).write_text(f"#!/bin/sh\n{script}\n")
        Path("toolkit", name).chmod(0o755)
    Path("bin/nvcc").symlink_to("../toolkit/nvcc")
    done = gpu_check(GPU_MACHINE | {"PATH": f"{tmp_path}/bin:/usr/bin:/bin"}, code=1)
    stages = facts(done.stdout)
    assert stages.pop("racecheck").startswith("FAILED") and set(stages.values()) == {"passed"}
    assert {"memcheck", "synccheck", "initcheck", "search", "counters"} < set(stages)
    assert {"single", "precision", "inverse", "slices-on-cuda0,cuda1"} < set(stages)
    (archive,) = Path().glob("bu-gpu-check*")
    with tarfile.open(archive) as files:
        files.extractall("unpacked")
    (folder,) = Path("unpacked").iterdir()
    assert all((folder / name).exists() for name in ("racecheck.log", "sweep/results.csv"))
    assert {row["occupancy_pct"] for row in read_csv(folder / "counters/steps.csv")} == {"50"}


def test_gpu_check_without_a_gpu_says_so():
    assert "no GPU" in gpu_check({"CUDA_VISIBLE_DEVICES": ""}, code=1).stderr
    assert not list(Path().glob("bu-gpu-check*"))
