"""Runs each solver on a file. Times leave out the reading, and are each solver's own."""

import re
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

import highspy

METHODS = ("primal", "dual", "barrier")
# On top of the time limit, a program gets a second to start, and time to read at this rate.
SLOWEST_READING = 8e6


@dataclass
class Result:
    seconds: float
    objective: float
    method: str


def output_of(command: list[str], path: Path, limit: float) -> str:
    """Nothing if the program does not keep to its limit."""
    try:
        done = subprocess.run(
            command,
            capture_output=True,
            text=True,
            errors="replace",
            timeout=limit
            + 1
            + path.stat().st_size * (10 if path.suffix == ".gz" else 1) / SLOWEST_READING,
            check=False,
        )
    except subprocess.TimeoutExpired:
        return ""
    return done.stdout


def run_bu(program: Path, path: Path, flags: list[str], limit: float) -> Result | None:
    command = [str(program), str(path), "--device", "cpu", "--time-limit", str(limit), *flags]
    printed = dict(re.findall(r"^(\w+): (\S+)", output_of(command, path, limit), re.MULTILINE))
    if printed.get("status") != "optimal":
        return None
    return Result(float(printed["solve_s"]), float(printed["objective"]), printed["method"])


def run_clp(path: Path, method: str, limit: float) -> Result | None:
    action = {"primal": "-primalS", "dual": "-dualS", "barrier": "-barrier"}[method]
    text = output_of(["clp", str(path), "-seconds", str(limit), action], path, limit)
    found = re.search(r"Optimal objective (\S+) - \d+ iterations time ([\d.]+)", text)
    return Result(float(found[2]), float(found[1]), method) if found else None


def run_glpk(path: Path, method: str, limit: float) -> Result | None:
    """glpsol prints tenths of a second, so a run that it calls 0.0 is timed from outside."""
    form = "--mps" if path.suffix == ".gz" else "--freemps"
    action = "--interior" if method == "barrier" else f"--{method}"
    start = time.perf_counter()
    text = output_of(
        ["glpsol", form, str(path), action, "--tmlim", str(int(limit) + 1)], path, limit
    )
    whole = time.perf_counter() - start
    objectives = re.findall(r"obj = +(\S+?);? ", text)
    used = re.search(r"Time used: +([\d.]+)", text)
    if not (re.search(r"OPTIMAL (LP )?SOLUTION", text) and objectives and used):
        return None
    return Result(float(used[1]) or min(whole, 0.05), float(objectives[-1]), method)


def run_highs(path: Path, method: str, limit: float) -> Result | None:
    """In a process of its own, whose threads end with it."""
    fields = output_of(
        [sys.executable, __file__, str(path), method, str(limit)], path, limit
    ).split()
    return Result(float(fields[0]), float(fields[1]), method) if fields else None


def solve_with_highs(path: str, method: str, limit: float) -> None:
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("time_limit", limit)
    highs.setOptionValue("solver", "ipm" if method == "barrier" else "simplex")
    highs.setOptionValue("simplex_strategy", 4 if method == "primal" else 1)
    highs.readModel(path)
    start = time.perf_counter()
    highs.run()
    if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal:
        print(time.perf_counter() - start, highs.getObjectiveValue())


PEERS = {"clp": run_clp, "highs": run_highs, "glpk": run_glpk}

if __name__ == "__main__":
    solve_with_highs(sys.argv[1], sys.argv[2], float(sys.argv[3]))
