"""Batch systems, shared cores, and the record of the machine."""

import os
import re
import resource
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from programs import (
    BUILD,
    SAMPLES,
    SANITIZED,
    facts,
    generate,
    read_csv,
    run,
    small_experiments,
    sweep,
)

MODEL = SAMPLES / "clean-free.mps"
HAS_MPI = bool(list(BUILD.glob("lib/bu/*mpi*.so")))
TASK = {"PMI_RANK": "1", "PMI_SIZE": "4", "ASAN_OPTIONS": "detect_leaks=0"}


@pytest.fixture
def solver_without_mpi():
    shutil.copytree(
        BUILD / "lib",
        "lib",
        symlinks=True,
        ignore=lambda _, names: [
            name for name in names if not name.startswith(("libbu.so", "libbu-solve.so"))
        ],
    )
    Path("bin").mkdir()
    return Path(shutil.copy(BUILD / "bin/bu-solve", "bin")).resolve()


def test_without_mpi_each_task_of_a_job_step_solves(solver_without_mpi):
    for task in ({"PMI_RANK": "0"}, TASK, {"PMIX_RANK": "3"}):
        assert "status: optimal" in run(solver_without_mpi, MODEL, env=task).stdout
    assert "on its own" in run(solver_without_mpi, MODEL, env=TASK).stderr
    by_mpirun = {"OMPI_COMM_WORLD_RANK": "1", "OMPI_COMM_WORLD_SIZE": "2"}
    assert "no MPI" in run(solver_without_mpi, MODEL, env=by_mpirun, code=2).stderr


@pytest.mark.skipif(not HAS_MPI, reason="built without MPI")
def test_a_rank_that_mpi_does_not_share_is_refused():
    done = run("bu-solve", MODEL, env=TASK, code=2)
    assert "rank 1 of 4" in done.stderr and "rank 0 of 1" in done.stderr and not done.stdout
    for task in (TASK | {"BU_MPI": "off"}, {"PMI_RANK": "0", "PMI_SIZE": "1"}):
        assert "status: optimal" in run("bu-solve", MODEL, env=task).stdout


def test_any_number_of_threads_in_the_environment_is_safe():
    flags = "--scheme ele-pro --m 9 --reps 1 --no-plots"
    (row,) = sweep(flags, env={"OMP_NUM_THREADS": "5000"})
    assert row["threads"] == "1024" and float(row["copy_s"]) > 0


@pytest.mark.parametrize(
    ("setting", "spins"),
    [({}, "3000"), ({"GOMP_SPINCOUNT": "77"}, "77"), ({"OMP_WAIT_POLICY": "passive"}, "0")],
)
def test_idle_threads_spin_briefly_unless_told_otherwise(monkeypatch, setting, spins):
    monkeypatch.delenv("OMP_WAIT_POLICY", raising=False)
    for program in ("bu-solve", "bu-bench", "bu-glpsol"):
        done = run(program, "--version", env=setting | {"OMP_DISPLAY_ENV": "verbose"})
        assert f"GOMP_SPINCOUNT = '{spins}'" in done.stderr


@pytest.mark.skipif(not Path("/proc/self/schedstat").exists(), reason="no scheduler statistics")
def test_a_run_on_a_busy_core_gets_a_warning():
    def on_one_core():
        os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])

    flags = "--scheme pfi --family planted --m 300 --time-limit 0.5 --device cpu --no-plots"
    with subprocess.Popen([sys.executable, "-c", "while 1: 0"], preexec_fn=on_one_core) as rival:
        try:
            done = run("bu-bench", *flags.split(), "--out", "out", preexec_fn=on_one_core)
        finally:
            rival.kill()
    (row,) = read_csv("out/results.csv")
    assert "busy cores" in done.stderr and float(row["core_wait"]) > 0.1 and row["threads"] == "1"
    assert "busy cores" in run("bu-bench", "compare", "out", "out").stderr


def test_the_blas_that_was_loaded_is_recorded():
    def recorded(**variables):
        sweep("--m 9 --reps 1 --no-plots --overwrite", env=variables)
        return facts(Path("out/machine.txt").read_text())

    usual = recorded()
    version = usual["blas"].split(" kernel")[0].encode()
    library = Path(usual["blas library"]).read_bytes()
    assert version in library
    other = version[:-1] + b"x"
    Path("libopenblas.so.0").write_bytes(library.replace(version, other))
    loaded = recorded(LD_LIBRARY_PATH=os.getcwd())
    assert loaded["blas"].startswith(other.decode())
    assert Path(loaded["blas library"]).samefile("libopenblas.so.0")


def test_a_generic_blas_kernel_is_recorded_with_a_warning():
    done = run(
        "bu-bench",
        *"--m 9 --no-plots --device cpu --out out".split(),
        env={"OPENBLAS_CORETYPE": "Prescott"},
    )
    machine = Path("out/machine.txt").read_text()
    if "vector instructions: avx" not in machine:
        pytest.skip("this CPU has no better kernel")
    assert "Prescott" in done.stderr and "warning" in done.stderr and "Prescott" in machine


def test_only_a_command_that_compares_times_warns_of_the_kernel_and_only_once():
    def warnings(program, flags, code=0):
        generic = {"OPENBLAS_CORETYPE": "Prescott"}
        done = run(program, *flags.split(), env=generic, code=code)
        return done.stderr.count("OpenBLAS")

    shutil.copy(MODEL, "model.mps")
    if not warnings("bu-bench", "--device cpu --m 9 --no-plots --out taken"):
        pytest.skip("this CPU has no better kernel")
    assert warnings("bu-bench", "profile --device cpu --m 9") == 1
    assert warnings("bu-bench", f"paper --only fig9 --experiments {small_experiments()}") == 1
    assert warnings("bu-glpsol", "--scheme active --device cpu model.mps") == 1
    assert not warnings("bu-solve", "model.mps")
    assert not warnings("bu-bench", "check --device cpu --scheme eta")
    assert not warnings("bu-bench", "--device cpu --m 9 --out taken", code=2)
    assert not warnings("bu-bench", "--device cpu --m 900000000", code=2)
    assert not warnings("bu-glpsol", "--scheme active --device cpu absent.mps", code=1)


def within(kind, kilobytes):
    return lambda: resource.setrlimit(kind, (1024 * kilobytes,) * 2)


@pytest.mark.skipif(SANITIZED, reason="ASan needs terabytes of address space")
@pytest.mark.parametrize("kind", [resource.RLIMIT_AS, resource.RLIMIT_DATA])
@pytest.mark.parametrize("threads", ["", "--threads=3"])
def test_under_a_limit_on_the_address_space_a_solve_runs_or_names_the_limit(kind, threads):
    """The limit that a refusal asks for gets the solve past that refusal."""
    flags = [generate("planted", 200, 200), "--method=revised", "--scheme=lu", "--pivots=3"]
    flags += ["--device=cpu", *threads.split()]
    limit, asked = 150_000, []
    for _ in range(3):
        done = run("bu-solve", *flags, code=None, preexec_fn=within(kind, limit), seconds=30)
        if done.returncode == 0:
            break
        assert done.returncode == 2 and f" {limit} leaves " in done.stderr
        asked.append(limit := int(re.search(r"Raise that limit to (\d+)", done.stderr)[1]))
    assert "status: pivot-limit" in done.stdout and len(asked) == 1 + bool(threads)
    for more in range(0, 600_000, 60_000):
        run("bu-solve", *flags, preexec_fn=within(kind, limit + more), seconds=30)


@pytest.mark.skipif(SANITIZED, reason="ASan needs terabytes of address space")
def test_threads_whose_stacks_would_not_fit_are_not_started():
    flags = [generate("planted", 400, 400), "--device=cpu"]
    limited = {"preexec_fn": within(resource.RLIMIT_AS, 900_000), "env": {"OMP_STACKSIZE": "1G"}}
    assert facts(run("bu-solve", *flags, **limited).stdout)["threads"] == "1"
    assert "ulimit -v" in run("bu-solve", *flags, "--threads=2", code=2, **limited).stderr
