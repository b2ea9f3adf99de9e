"""Times bu-solve beside HiGHS on sparse problems, on one thread, as a Markdown table."""

import argparse
import statistics
import sys
from functools import partial
from pathlib import Path

from compare import SAME_OPTIMUM, Run, medians, problem_files
from models import SPARSE
from solvers import Result, run_bu, run_library

SETTINGS = ("dual+serial+presolve", "ipx+serial+presolve+crossover")
# The interior-point method is given up at this many times the simplex's time, plus a second.
PATIENCE = 1.5


def measure(program: Path, path: Path, limit: float, repeats: int) -> dict[str, Result]:
    """Ours under "bu", and each of HiGHS's settings that has finished."""
    simplex, interior = SETTINGS
    first = run_library("highs", simplex, path, limit)
    runs: dict[str, Run] = {"bu": partial(run_bu, program, path, ["--threads", "1"], limit)}
    if first:
        runs[simplex] = partial(run_library, "highs", simplex, path, limit)
    patience = min(limit, PATIENCE * first.seconds + 1) if first else limit
    runs[interior] = partial(run_library, "highs", interior, path, patience)
    return medians(runs, repeats)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="MPS files (default: our sparse models)")
    parser.add_argument("--bin", type=Path, required=True, help="the folder of bu's programs")
    parser.add_argument("--out", type=Path, default=Path("bu-results/peers"))
    parser.add_argument("--time-limit", type=float, default=120, help="seconds for each run")
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    arguments.names = arguments.names or list(SPARSE)
    arguments.out.mkdir(parents=True, exist_ok=True)
    print("| problem | bu | its method | HiGHS's simplex | its IPM | ours over the better |")
    print("|" + "---|" * 6)
    ratios = []
    for path in problem_files(arguments):
        found = measure(arguments.bin / "bu-solve", path, arguments.time_limit, arguments.repeats)
        if not (ours := found.pop("bu", None)):
            sys.exit(f"{path}: bu-solve has found no optimum")
        allowed = SAME_OPTIMUM * max(1, abs(ours.objective))
        if any(abs(theirs.objective - ours.objective) > allowed for theirs in found.values()):
            sys.exit(f"{path}: the optima differ")
        cells = [path.name.split(".")[0], f"{ours.seconds:.3g}", ours.setting]
        cells += [f"{found[name].seconds:.3g}" if name in found else "-" for name in SETTINGS]
        if found:
            ratios.append(ours.seconds / min(theirs.seconds for theirs in found.values()))
        print("|", " | ".join(cells), "|", f"{ratios[-1]:.2f}" if found else "-", "|", flush=True)
    if ratios:
        print(f"| mean of {len(ratios)} | | | | | {statistics.geometric_mean(ratios):.2f} |")


if __name__ == "__main__":
    main()
