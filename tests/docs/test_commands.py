"""Every command of the README and the docs, shrunk, on a machine whose GPUs are the emulator."""

import gzip
import os
import re
import shutil
from pathlib import Path

import pytest
from programs import (
    BUILD,
    GPU_MACHINE,
    ROOT,
    SANITIZED,
    generate,
    read_csv,
    run,
    small_experiments,
    sweep,
)

pytestmark = pytest.mark.skipif(SANITIZED, reason="other tests take these paths, in less time")
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
# These install something, need other people's solvers, or have tests of their own.
NOT_RUN = re.compile(
    r"pip |micromamba |BU_CMAKE_FLAGS=|python peers/|cmake --install|cpack |sudo |build/fuzz"
    r"|BU_TEST_CASES=|\./quickstart (test|netlib|gpu-check)"
)
HAS_MPI = bool(list(BUILD.glob("lib/bu/*mpi*.so")))


def commands_of(page):
    text = "".join(re.findall(r"```sh\n(.*?)```", page.read_text(), re.S))
    lines = [re.sub(r"(^| )#.*", "", line).strip() for line in text.replace("\\\n", "").split("\n")]
    return [line for line in lines if line and not NOT_RUN.match(line)]


def shrunk(command):
    changes = {
        r"\./quickstart ": "",
        r"--m [\d:,]+": lambda size: "--m 24" if size[0][4:].isdigit() else "--m 16,24",
        r"bu-bench paper": "bu-bench paper --experiments small.txt",
        r"mpirun -np 2 (time )?": "mpirun --allow-run-as-root --oversubscribe -np 2 " * HAS_MPI,
        # A fuzzer's sources must at least link.
        r"clang (.*)-fsanitize=fuzzer\S*": r"cc \1 -shared -fPIC -Wl,--no-undefined",
        r" --arch sm_\d+": "" if not (BUILD / "share/bu/ptxas.txt").exists() else r"\g<0>",
    }
    for pattern, change in changes.items():
        command = re.sub(pattern, change, command)
    return command


def has_its_rivals(command):
    needed = re.findall(r"build/(lib/\S+)", command) + ["bin/record-highs"] * ("-highs" in command)
    return all((BUILD / path).exists() for path in needed)


def lay_out_files(text):
    """What the commands take for granted. Each of Netlib's problems is a small one."""
    model = Path(generate("planted", 18, 20))
    shutil.copy(model, "changed.mps")
    run("bu-solve", model, "--write-basis", "model.bas")
    run("bu-glpsol", model, "--check", "--wlp", "model.lp")
    run("bu-glpsol", model, "--check", "--wmps", "fixed.mps")
    for folder in ("netlib", "large", "build", "traces", "netlib-traces", "large-traces"):
        Path(folder).mkdir()
    for name in {"netlib/ranges", *re.findall(r"((?:netlib|large)/[\w-]+)\.mps\.gz", text)}:
        Path(f"{name}.mps.gz").write_bytes(gzip.compress(Path("fixed.mps").read_bytes()))
    run("bu-glpsol", model, "--record", "traces/model.trace")
    sweep("--m 20 --no-plots", out="before")
    shutil.copytree("before", "after")
    small = Path(small_experiments())
    small.write_text(re.sub(r"--m [\d,]+", "--m 12,16", small.read_text()))
    for folder in ("base", "bu", "lp", "tests"):
        Path(folder).symlink_to(ROOT / folder)
    Path("build/lib").symlink_to(BUILD / "lib")


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    folder = tmp_path_factory.mktemp("prefix")
    run("cmake", "--install", BUILD, "--prefix", folder)
    return folder


@pytest.mark.parametrize("page", filter(commands_of, PAGES), ids=lambda page: page.name)
def test_each_command_runs_and_skips_no_cell(page, prefix):
    commands = commands_of(page)
    lay_out_files("\n".join(commands))
    variables = GPU_MACHINE | {
        "PATH": f"{prefix}/bin:{os.environ['PATH']}:{BUILD}/bin",
        "PKG_CONFIG_PATH": f"{prefix}/lib/pkgconfig",
        "SLURM_ARRAY_TASK_ID": "1",
    }
    runnable = [command for command in commands if has_its_rivals(command)]
    for command in runnable:
        print(command)
        done = run("bash", "-e", "-c", shrunk(command), env=variables)
        assert "chose the CPU" not in done.stderr
        if "ele-pro" in command and "bu-bench" in command and "--device" not in command:
            assert "using cuda:0" in done.stderr
    for path in Path().rglob("results.csv"):
        assert not [row for row in read_csv(path) if row["status"] in ("skipped", "failed")], path
    if runnable != commands:
        pytest.skip("the commands that need HiGHS or CoinUtils were left out; the others passed")
