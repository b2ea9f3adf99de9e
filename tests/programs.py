"""Running the built programs, and reading what they write."""

import csv
import os
import re
import subprocess
import tempfile
import time
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
BUILD = Path(os.environ.get("BU_BUILD_DIR", ROOT / "build")).resolve()
SAMPLES = ROOT / "tests/lp/samples"
HARD_LPS = ROOT / "tests/solve/hard-lps"
SHARED = Path(os.environ.get("BU_TEST_DATA", ROOT.parent / "shared"))
DOWNLOADED = Path(os.environ.get("BU_NETLIB_DIR") or ROOT / "netlib").resolve()
NETLIB = DOWNLOADED if len(list(DOWNLOADED.glob("*.mps.gz"))) >= 98 else SHARED / "netlib"
SANITIZED = os.environ.get("BU_SANITIZE") == "ON"
EMULATOR = {"BU_CUDA_MODULE": str(BUILD / "lib/libemulated-cuda.so")}
# The emulator as a machine with three GPUs, of which `auto` takes the first.
GPU_MACHINE = {
    "BU_CUDA_MODULE": str(BUILD / "lib/libposing-cuda.so"),
    "LD_LIBRARY_PATH": str(BUILD / "lib/emulator"),
}
PAPER = ["pfi", "mpfi", "col-wise", "ele-orig", "ele-mod", "ele-pro"]
IN_SINGLE = [*PAPER, "ele-mod-17", "col-split", "ger", "delayed", "active"]
INVERSES = [*IN_SINGLE, "gauss", "inv", "lu"]
HOST_FACTORS = [
    "eta",
    "bartels-golub",
    "forrest-tomlin",
    "permuted",
    "middle-product",
    "schur",
    "lu-dense",
    "qr",
]
SCHEMES = [*INVERSES, *HOST_FACTORS, "adaptive"]

needs_netlib = pytest.mark.skipif(not NETLIB.is_dir(), reason="run ./quickstart netlib first")
needs_infeasible_set = pytest.mark.skipif(
    not (SHARED / "netlib-infeasible").is_dir(), reason="no netlib-infeasible/ in $BU_TEST_DATA"
)


def command(program, *arguments):
    ours = BUILD / "bin" / program
    return [str(ours if ours.exists() else program), *map(str, arguments)]


def run(program, *arguments, code=0, env=None, seconds=500, **options):
    """Requires the exit code, unless that is None."""
    done = subprocess.run(
        command(program, *arguments),
        env=os.environ | (env or {}),
        capture_output=True,
        text=True,
        errors="replace",
        timeout=seconds,
        **options,
    )
    assert code is None or done.returncode == code, done.stdout[-3000:] + done.stderr[-3000:]
    return done


def read_csv(path):
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def write_csv(path, rows, **dialect):
    Path(path).parent.mkdir(exist_ok=True)
    with open(path, "w", newline="", encoding=dialect.pop("encoding", "utf-8")) as file:
        writer = csv.DictWriter(file, list(rows[0]), **dialect)
        writer.writeheader()
        writer.writerows(rows)


def sweep(flags, *more, out="out", **options):
    """The rows of a sweep on the CPU, unless the flags name another device."""
    device = [] if "--device" in flags else ["--device", "cpu"]
    run("bu-bench", *flags.split(), *more, *device, "--out", out, **options)
    return read_csv(Path(out) / "results.csv")


def small_experiments():
    """The real experiments of bu-bench paper, shrunk."""
    text = (BUILD / "share/bu/experiments.txt").read_text()
    text = re.sub(r"--m \S+", "--m 40,64", text).replace("paper --m 40,64", "paper --m 50")
    text = re.sub(r"--seed (\d+):\d+:1", r"--seed \1", text)
    text = re.sub(r"--pivots \d+ ", "--pivots 4 ", text)
    Path("small.txt").write_text(re.sub(r"(?m)^(any-)?netlib: .*", r"\1netlib: ranges", text))
    return "small.txt"


def run_for_peak(program, *arguments):
    """Returns what it prints, and the most bytes that it was seen to have resident."""
    peak = 0
    with tempfile.TemporaryFile("w+") as output:
        child = subprocess.Popen(command(program, *arguments), stdout=output)
        while child.poll() is None:
            status = Path(f"/proc/{child.pid}/status").read_text()
            peak = max([peak, *(1024 * int(kb) for kb in re.findall(r"VmHWM:\s*(\d+)", status))])
            time.sleep(0.001)
        assert child.returncode == 0
        output.seek(0)
        return output.read(), peak


def facts(text):
    return dict(line.split(": ", 1) for line in text.splitlines() if ": " in line)


def solve(*arguments, **options):
    return facts(run("bu-solve", *arguments, **options).stdout)


def generate(family, m, n, path="model.mps"):
    run("bu-gen", "--family", family, "--m", m, "--n", n, "-o", path)
    return path


def glpsol(program, *arguments, **options):
    """The output and the objective."""
    done = run(program, *arguments, "-w", "glpsol.sol", **options)
    return done.stdout, float(re.search(r"^s .* (\S+)$", Path("glpsol.sol").read_text(), re.M)[1])


def stock_optimum(path):
    return glpsol("glpsol", "--freemps", path)[1]


def near(value, tolerance=1e-9):
    return pytest.approx(float(value), rel=tolerance, abs=tolerance)


def netlib(most_rows):
    """The path and the known optimum of each problem that is small enough.

    The problems are those of Netlib's lp/data, kept by David Gay. `objective` is from HiGHS 1.15.1,
    and `objective_glpk` is what glpsol prints, which differs on e226.
    """
    rows = read_csv(ROOT / "tests/netlib-optima.csv")
    return [
        (NETLIB / f"{row['name']}.mps.gz", row) for row in rows if int(row["rows"]) <= most_rows
    ]
