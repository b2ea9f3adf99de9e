import os
import shutil

import pytest
from programs import (
    BUILD,
    EMULATOR,
    SAMPLES,
    command,
    facts,
    generate,
    near,
    needs_netlib,
    netlib,
    read_csv,
    run,
    stock_optimum,
)

pytestmark = pytest.mark.skipif(
    not shutil.which("mpirun") or not list(BUILD.glob("lib/**/*mpi*.so")),
    reason="built without MPI",
)

# Open MPI keeps memory to the end.
SETTINGS = {
    "OMP_NUM_THREADS": "1",
    "ASAN_OPTIONS": "detect_leaks=0",
    "OMPI_MCA_btl": "self,vader",
    "OMPI_MCA_pml": "ob1",
}


def mpirun(ranks, program, *arguments, env=None, **options):
    flags = ["--oversubscribe", "-np", ranks] + ["--allow-run-as-root"] * (os.getuid() == 0)
    return run(
        "mpirun", *flags, *command(program, *arguments), env=SETTINGS | (env or {}), **options
    )


@pytest.mark.parametrize("ranks", [1, 2, 3])
def test_ranks_reach_glpks_optimum(ranks):
    flags = "--method tableau --family signed,planted --m 50 --n 2,61 --delay 1,8 --reinvert 9"
    mpirun(ranks, "bu-bench", *flags.split(), "--reps", 1, "--no-plots", "--out", "out")
    rows = read_csv("out/results.csv")
    assert len(rows) == 8 and {row["ranks"] for row in rows} == {str(ranks)}
    for row in rows:
        optimum = -stock_optimum(generate(row["problem"], row["m"], row["n"]))
        assert float(row["objective"]) == near(optimum)
        assert int(row["reinversions"] or 0) == int(row["iterations"]) // 9


@pytest.mark.parametrize(
    "name, status",
    [("ranges", "optimal"), ("infeasible", "infeasible"), ("unbounded", "unbounded")],
)
def test_only_rank_0_prints(name, status):
    output = mpirun(3, "bu-solve", SAMPLES / f"{name}.mps").stdout
    assert output.count("status:") == 1 and facts(output)["status"] == status


@needs_netlib
@pytest.mark.parametrize("ranks", [2, 3])
def test_small_netlib_problems(ranks):
    for path, known in netlib(56):
        if int(known["columns"]) < 200:
            result = facts(mpirun(ranks, "bu-solve", "--method", "tableau", path).stdout)
            assert float(result["objective"]) == near(known["objective"], 1e-6), path


def test_several_slices_inside_each_rank():
    path = generate("planted", 40, 60)
    result = facts(mpirun(2, "bu-solve", path, "--device", "cpu,cpu", "--delay", 8).stdout)
    assert float(result["objective"]) == near(stock_optimum(path))


def test_a_gpu_inside_each_rank():
    path = generate("planted", 20, 30)
    result = facts(mpirun(2, "bu-solve", path, "--device", "cpu,cuda", env=EMULATOR).stdout)
    assert float(result["objective"]) == near(stock_optimum(path))


def test_errors_and_limits_end_every_rank_with_one_message():
    assert mpirun(2, "bu-solve", SAMPLES / "bad-nan.mps", code=2).stderr.count("line 10") == 1
    path = generate("planted", 300, 300)
    assert facts(mpirun(2, "bu-solve", path, "--time-limit", 1e-4).stdout)["status"] == "time-limit"
    assert facts(mpirun(2, "bu-solve", path, "--pivots", 9).stdout)["iterations"] == "9"
    assert mpirun(2, "bu-solve", path, "--method", "revised").stderr.count("does not use MPI") == 1


def test_a_failure_on_another_rank_is_reported_by_rank_0():
    solver = command("bu-solve", generate("planted", 20, 30), "--device", "cuda")
    second = [":", "-np", 1, "env", "BU_CUDA_MODULE=absent.so", *solver]
    assert mpirun(1, *solver, *second, env=EMULATOR, code=1).stderr.count("absent.so") == 1
