"""Times bu-solve beside HiGHS's simplex on sparse problems, on one thread, as a Markdown table."""

import argparse
import statistics
import sys
from functools import partial
from pathlib import Path

from compare import SAME_OPTIMUM, Run, medians, problem_files
from models import SPARSE
from solvers import run_bu, run_library

SETTINGS = ("dual+serial", "dual+serial+presolve")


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
    limit = arguments.time_limit
    print("| problem | bu | HiGHS | ours over that | with presolve | ours over that |")
    print("|" + "---|" * 6)
    ratios: dict[str, list[float]] = {setting: [] for setting in SETTINGS}
    for path in problem_files(arguments):
        program = arguments.bin / "bu-solve"
        runs: dict[str, Run] = {"bu": partial(run_bu, program, path, ["--threads", "1"], limit)}
        runs |= {name: partial(run_library, "highs", name, path, limit) for name in SETTINGS}
        found = medians(runs, arguments.repeats)
        if not (ours := found.get("bu")):
            sys.exit(f"{path}: bu-solve has found no optimum")
        cells = [path.name.split(".")[0], f"{ours.seconds:.3g} {ours.setting}"]
        for setting in SETTINGS:
            if not (theirs := found.get(setting)):
                cells += [f"none in {limit:g}", "-"]
                continue
            if abs(theirs.objective - ours.objective) > SAME_OPTIMUM * max(1, abs(ours.objective)):
                sys.exit(f"{path}: the optima differ")
            ratios[setting].append(ours.seconds / theirs.seconds)
            cells += [f"{theirs.seconds:.3g}", f"{ratios[setting][-1]:.2f}"]
        print("|", " | ".join(cells), "|", flush=True)
    means = [
        f"{statistics.geometric_mean(r):.2f} of {len(r)}" if r else "-" for r in ratios.values()
    ]
    print("| geometric mean | | | {} | | {} |".format(*means))


if __name__ == "__main__":
    main()
