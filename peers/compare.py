"""Times bu-solve against CLP, HiGHS and GLPK on the same files, and prints a Markdown table."""

import argparse
import csv
import os
import statistics
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from models import MODELS
from solvers import METHODS, PEERS, Result, run_bu

GENERATED = ("signed-2000", "positive-2000", "planted-1000")
SAME_OPTIMUM = 1e-6
OUR_REPEATS = 3
# A peer's method is given up once it has taken this many times the best peer's time so far.
PATIENCE = 3.0


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="problems or MPS files (default: all of ours)")
    parser.add_argument("--bin", type=Path, required=True, help="the folder of bu's programs")
    parser.add_argument("--out", type=Path, default=Path("bu-results/peers"))
    parser.add_argument("--time-limit", type=float, default=120, help="seconds for each run")
    return parser.parse_args()


def problem_files(arguments: argparse.Namespace) -> Iterator[Path]:
    for name in arguments.names or (*GENERATED, *MODELS):
        path = arguments.out.resolve() / f"{name}.mps"
        if name in MODELS:
            MODELS[name](np.random.default_rng(1)).write(path)
        elif name in GENERATED:
            family, m = name.split("-")
            command = [arguments.bin / "bu-gen", "--family", family, "--m", m, "-o", path]
            subprocess.run(command, check=True)
        elif Path(name).is_file():
            path = Path(name).resolve()
        else:
            sys.exit(f"{name} is no file, and none of: {', '.join((*GENERATED, *MODELS))}")
        yield path


def time_ours(program: Path, path: Path, flags: list[str], limit: float) -> Result | None:
    """The median of a few runs, since ours are short enough for noise to matter."""
    runs = [run_bu(program, path, flags, limit) for _ in range(OUR_REPEATS)]
    solved = [run for run in runs if run]
    if len(solved) < len(runs):
        return None
    solved[0].seconds = statistics.median(run.seconds for run in solved)
    return solved[0]


def time_peers(path: Path, optimum: float | None, limit: float) -> dict[str, Result | float]:
    """Each peer's best method that finds the optimum, or else the limit that it did not meet."""
    best: dict[str, Result] = {}
    for method in reversed(METHODS):
        for peer, run in PEERS.items():
            result = run(
                path, method, min(limit, best[peer].seconds + 1) if peer in best else limit
            )
            if not result:
                continue
            error = 0 if optimum is None else abs(result.objective - optimum) / max(1, abs(optimum))
            if error > SAME_OPTIMUM:
                print(f"{path.name}: {peer} {method} is off by {error:.1e}", file=sys.stderr)
            elif peer not in best or result.seconds < best[peer].seconds:
                best[peer] = result
                limit = min(limit, PATIENCE * result.seconds + 1)
    return {peer: best.get(peer, limit) for peer in PEERS}


def show(result: Result | float | None) -> str:
    if isinstance(result, Result):
        return f"{result.seconds:.3g} {result.method}"
    return "failed" if result is None else f"none in {result:.2g}"


def compare(path: Path, arguments: argparse.Namespace) -> list[str]:
    variants: tuple[list[str], ...] = ([], ["--threads", "1"], ["--method", "revised"])
    ours = [time_ours(arguments.bin / "bu-solve", path, v, arguments.time_limit) for v in variants]
    peers = time_peers(path, ours[0].objective if ours[0] else None, arguments.time_limit)
    times = [result.seconds for result in peers.values() if isinstance(result, Result)]
    lead = "-"
    if ours[0]:
        ratio = min(times, default=arguments.time_limit) / ours[0].seconds
        lead = f"{ratio:.3g}" if times else f"over {ratio:.3g}"
    others = [f"{run.seconds:.3g}" if run else "failed" for run in ours[1:]]
    return [path.name.split(".")[0], show(ours[0]), *others, *map(show, peers.values()), lead]


def main() -> None:
    arguments = parse_arguments()
    arguments.out.mkdir(parents=True, exist_ok=True)
    threads = len(os.sched_getaffinity(0))
    header = ["problem", f"bu, {threads} threads", "1 thread", "revised", *PEERS, "best peer / bu"]
    print("|", " | ".join(header), "|\n|" + "---|" * len(header), flush=True)
    with (arguments.out / "peers.csv").open("a", newline="") as file:
        table = csv.writer(file)
        if not file.tell():
            table.writerow(header)
        for path in problem_files(arguments):
            row = compare(path, arguments)
            table.writerow(row)
            file.flush()
            print("|", " | ".join(row), "|", flush=True)


if __name__ == "__main__":
    main()
