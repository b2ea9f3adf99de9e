"""How bu-solve's time and memory grow with ten times a model's long side, as a Markdown table."""

import argparse
import inspect
import re
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from models import LONG

REPEATS = 5


def write(name: str, factor: int, path: Path) -> None:
    usual = list(inspect.signature(LONG[name]).parameters.values())[1].default
    LONG[name](np.random.default_rng(1), factor * usual).write(path)


def measure(program: Path, path: Path) -> tuple[float, float]:
    """The solve's seconds, and the peak of the whole process in MB, by GNU time."""
    command = ["/usr/bin/time", "-f", "peak: %M", str(program), str(path)]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    printed = done.stdout + done.stderr
    if not (
        found := re.search(r"status: optimal.*solve_s: (\S+).*peak: (\d+)", printed, re.DOTALL)
    ):
        sys.exit(f"bu-solve has found no optimum:\n{printed}")
    return float(found[1]), int(found[2]) * 1024 / 1e6


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bin", type=Path, required=True, help="the folder of bu's programs")
    program = parser.parse_args().bin / "bu-solve"
    print("| model | seconds | at ten times | ratio | MB | at ten times | ratio |\n|" + "---|" * 7)
    with tempfile.TemporaryDirectory() as folder:
        for name in LONG:
            paths = {factor: Path(folder, f"{factor}.mps") for factor in (1, 10)}
            for factor, path in paths.items():
                write(name, factor, path)
            runs = [[measure(program, path) for path in paths.values()] for _ in range(REPEATS)]
            cells = [name]
            for what in range(2):
                usual, long = (statistics.median(run[k][what] for run in runs) for k in range(2))
                cells += [f"{usual:.3g}", f"{long:.3g}", f"{long / usual:.1f}"]
            print("|", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    main()
