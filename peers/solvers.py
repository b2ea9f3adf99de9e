"""Runs each solver on a file. Times leave out the reading, and are each solver's own."""

import os
import re
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

# On top of the time limit, a program gets two seconds to start, and time to read at this rate.
SLOWEST_READING = 8e6


@dataclass
class Result:
    seconds: float
    objective: float
    setting: str


def output_of(command: list[str], path: Path, limit: float, **variables: str) -> str:
    """Nothing if the program does not keep to its limit."""
    try:
        done = subprocess.run(
            command,
            env=os.environ | variables,
            capture_output=True,
            text=True,
            errors="replace",
            timeout=limit
            + 2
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


def run_clp(setting: str, path: Path, limit: float) -> Result | None:
    method, *extras = setting.split("+")
    presolve = "on" if "presolve" in extras else "off"
    action = {"primal": "-primalS", "dual": "-dualS", "barrier": "-barrier"}[method]
    flags = ["-seconds", str(limit), "-presolve", presolve, "-crossover", "off", action]
    text = output_of(["clp", str(path), *flags], path, limit)
    found = re.search(r"Optimal objective (\S+) - \d+ iterations time ([\d.]+)", text)
    return Result(float(found[2]), float(found[1]), setting) if found else None


def run_glpk(setting: str, path: Path, limit: float) -> Result | None:
    """glpsol prints tenths of a second, so a run that it calls 0.0 is timed from outside."""
    method, *extras = setting.split("+")
    form = "--mps" if path.suffix == ".gz" else "--freemps"
    presolve = "--presol" if "presolve" in extras else "--nopresol"
    flags = [f"--{method}", presolve, "--tmlim", str(int(limit) + 1)]
    start = time.perf_counter()
    text = output_of(["glpsol", form, str(path), *flags], path, limit)
    whole = time.perf_counter() - start
    objectives = re.findall(r"obj = +(\S+?);? ", text)
    used = re.search(r"Time used: +([\d.]+)", text)
    if not (re.search(r"OPTIMAL (LP )?SOLUTION", text) and objectives and used):
        return None
    return Result(float(used[1]) or min(whole, 0.05), float(objectives[-1]), setting)


def run_library(peer: str, setting: str, path: Path, limit: float) -> Result | None:
    script = Path(__file__).with_name("in_process.py")
    threads = {"OPENBLAS_NUM_THREADS": "1"} if "serial" in setting else {}
    command = [sys.executable, str(script), peer, setting, str(path), str(limit)]
    found = re.search(r"optimum: (\S+) (\S+)", output_of(command, path, limit, **threads))
    return Result(float(found[1]), float(found[2]), setting) if found else None


@dataclass
class Peer:
    run: Callable[[str, Path, float], Result | None]
    settings: list[str]


def each_with(extra: str, *methods: str) -> list[str]:
    return [*methods, *(f"{method}+{extra}" for method in methods)]


# No interior-point method is asked for a crossover. The dense codes come first: where they are
# fast, they cut the others' runs short.
PEERS = {
    "mehrotra": Peer(partial(run_library, "mehrotra"), each_with("serial", "primal", "dual")),
    "piqp": Peer(partial(run_library, "piqp"), ["primal", "dual"]),
    "highs": Peer(
        partial(run_library, "highs"), each_with("presolve", "dual", "primal", "hipo", "ipx")
    ),
    "clp": Peer(run_clp, each_with("presolve", "dual", "primal", "barrier")),
    "glpk": Peer(run_glpk, [*each_with("presolve", "dual", "primal"), "interior"]),
}
