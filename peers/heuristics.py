"""What each of bu-solve's heuristics gains, on the problems that use it, as a Markdown table."""

import argparse
import re
import statistics
import subprocess
from collections import defaultdict
from functools import partial
from pathlib import Path

from compare import GENERATED, medians, problem_files
from models import MODELS
from solvers import run_bu

TIME_LIMIT = 20


def heuristics_used(program: Path, path: Path) -> set[str]:
    command = [str(program), str(path), "--device", "cpu", "--log"]
    log = subprocess.run(command, capture_output=True, text=True, check=False).stderr
    lists = re.findall(r"; used (.*)", log)
    return {use.split()[0] for uses in lists for use in uses.split(", ")}


def slowdowns(program: Path, path: Path, repeats: int) -> dict[str, float | None]:
    """The time without each over the time with all; None if it then finds no optimum."""
    used = sorted(heuristics_used(program, path))
    flags = {name: ["--without", name] if name else [] for name in ("", *used)}
    runs = {name: partial(run_bu, program, path, f, TIME_LIMIT) for name, f in flags.items()}
    found = medians(dict(runs), repeats) if used else {}
    if "" not in found:
        return {}
    return {
        name: found[name].seconds / found[""].seconds if name in found else None for name in used
    }


def print_row(name: str, by_problem: dict[str, float | None]) -> None:
    ratios = {problem: ratio for problem, ratio in by_problem.items() if ratio}
    cells = [name, str(len(by_problem)), str(len(by_problem) - len(ratios))]
    if ratios:
        cells.append(f"{statistics.geometric_mean(ratios.values()):.2f}")
        for problem in min(ratios, key=ratios.__getitem__), max(ratios, key=ratios.__getitem__):
            cells.append(f"{ratios[problem]:.2f} on {problem}")
    print("|", " | ".join(cells), "|")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", help="MPS files to take besides our own models")
    parser.add_argument("--bin", type=Path, required=True, help="the folder of bu's programs")
    parser.add_argument("--out", type=Path, default=Path("bu-results/peers"))
    parser.add_argument("--repeats", type=int, default=5)
    arguments = parser.parse_args()
    arguments.names = [*GENERATED, *MODELS, *arguments.files]
    arguments.out.mkdir(parents=True, exist_ok=True)
    table: dict[str, dict[str, float | None]] = defaultdict(dict)
    for path in problem_files(arguments):
        for name, ratio in slowdowns(arguments.bin / "bu-solve", path, arguments.repeats).items():
            table[name][path.name.split(".")[0]] = ratio
    print("| heuristic | used on | unsolved without it | time without it | least | most |")
    print("|---" * 6 + "|")
    for name in sorted(table):
        print_row(name, table[name])


if __name__ == "__main__":
    main()
