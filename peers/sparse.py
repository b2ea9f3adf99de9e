"""Times bu-solve beside HiGHS on sparse problems, on one thread, as a Markdown table."""

import argparse
import statistics
import sys
from functools import partial
from pathlib import Path

from compare import Run, best_setting, medians, problem_files, show
from models import SPARSE
from solvers import Peer, Result, run_bu, run_library

# Both of its simplex methods and both of its interior-point codes, each as far as a vertex.
HIGHS = Peer(
    partial(run_library, "highs"),
    [f"{method}+serial+presolve+crossover" for method in ("dual", "ipx", "hipo", "primal")],
)


def measure(program: Path, path: Path, limit: float, repeats: int) -> dict[str, Result]:
    """Ours under "bu", and under "highs" its best setting, if any finds our optimum in time."""
    runs: dict[str, Run] = {"bu": partial(run_bu, program, path, ["--threads", "1"], limit)}
    first = runs["bu"]()
    if first and (best := best_setting(HIGHS, path, first.objective, limit)):
        runs["highs"] = partial(HIGHS.run, best.setting, path, limit)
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
    print("| problem | bu | HiGHS at its best | ours over that |\n" + "|---" * 4 + "|")
    ratios = []
    for path in problem_files(arguments):
        found = measure(arguments.bin / "bu-solve", path, arguments.time_limit, arguments.repeats)
        if not (ours := found.get("bu")):
            sys.exit(f"{path}: bu-solve has found no optimum")
        cells = [path.name.split(".")[0], show(ours), show(arguments.time_limit), "-"]
        if theirs := found.get("highs"):
            ratios.append(ours.seconds / theirs.seconds)
            cells[2:] = show(theirs).split("+serial")[0], f"{ratios[-1]:.2f}"
        print("|", " | ".join(cells), "|", flush=True)
    if ratios:
        print(f"| mean of {len(ratios)} | | | {statistics.geometric_mean(ratios):.2f} |")


if __name__ == "__main__":
    main()
