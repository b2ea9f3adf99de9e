"""Times bu-solve against other solvers on the same files, and prints a Markdown table."""

import argparse
import csv
import os
import statistics
import subprocess
import sys
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
from models import DENSE, MODELS
from solvers import PEERS, Peer, Result, run_bu

GENERATED = ("signed-2000", "positive-2000", "planted-1000", "planted-2000")
OUR_FLAGS = ("", "--threads 1", "--method tableau")
SAME_OPTIMUM = 1e-6
REPEATS = 5
# A peer's setting is given up once it has taken this many times the best peer's time so far.
PATIENCE = 1.5


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="problems or MPS files (default: our dense ones)")
    parser.add_argument("--bin", type=Path, required=True, help="the folder of bu's programs")
    parser.add_argument("--out", type=Path, default=Path("bu-results/peers"))
    parser.add_argument("--time-limit", type=float, default=120, help="seconds for each run")
    parser.add_argument("--peer", action="append", choices=PEERS, help="only this one; repeatable")
    arguments = parser.parse_args()
    arguments.peer = [peer for peer in PEERS if peer in (arguments.peer or PEERS)]
    return arguments


def problem_files(arguments: argparse.Namespace) -> Iterator[Path]:
    for name in arguments.names or (*GENERATED, *DENSE):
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


Run = Callable[[], Result | None]


def medians(runs: dict[str, Run], repeats: int = REPEATS) -> dict[str, Result]:
    """The runs take turns, so that a slow spell of the machine falls on all alike."""
    rounds = [{name: run() for name, run in runs.items()} for _ in range(repeats)]
    found = {}
    for name in runs:
        solved = [result for results in rounds if (result := results[name])]
        if len(solved) > repeats / 2:
            seconds = statistics.median(result.seconds for result in solved)
            found[name] = Result(seconds, solved[0].objective, solved[0].setting)
    return found


def best_setting(peer: Peer, path: Path, optimum: float | None, limit: float) -> Result | None:
    """The peer's fastest run that finds the optimum, if one does within the limit."""
    best = None
    for setting in peer.settings:
        result = peer.run(setting, path, limit)
        if not result or result.seconds > limit:
            continue
        error = 0 if optimum is None else abs(result.objective - optimum) / max(1, abs(optimum))
        if error > SAME_OPTIMUM:
            print(f"{path.name}: {setting} is off by {error:.1e}", file=sys.stderr)
        else:
            best, limit = result, max(result.seconds, 0.01)
    return best


def show(result: Result | float | None) -> str:
    if isinstance(result, Result):
        return f"{result.seconds:.3g} {result.setting}"
    return "failed" if result is None else f"none in {result:.2g}"


def compare(path: Path, arguments: argparse.Namespace) -> list[str]:
    limit = arguments.time_limit
    runs: dict[str, Run] = {
        flags: partial(run_bu, arguments.bin / "bu-solve", path, flags.split(), limit)
        for flags in OUR_FLAGS
    }
    first = runs[""]()
    missed: dict[str, float] = {}
    for peer in arguments.peer:
        missed[peer] = limit
        if best := best_setting(PEERS[peer], path, first.objective if first else None, limit):
            runs[peer] = partial(PEERS[peer].run, best.setting, path, arguments.time_limit)
            limit = min(limit, PATIENCE * best.seconds + 0.1)
    found = medians(runs)
    times = [found[peer].seconds for peer in arguments.peer if peer in found]
    lead = "-"
    if "" in found:
        ratio = min(times, default=arguments.time_limit) / found[""].seconds
        lead = f"{ratio:.3g}" if times else f"over {ratio:.3g}"
    others = [f"{found[f].seconds:.3g}" if f in found else "failed" for f in OUR_FLAGS[1:]]
    peers = [show(found.get(peer, missed[peer])) for peer in arguments.peer]
    return [path.name.split(".")[0], show(found.get("")), *others, *peers, lead]


def main() -> None:
    arguments = parse_arguments()
    arguments.out.mkdir(parents=True, exist_ok=True)
    threads = len(os.sched_getaffinity(0))
    header = [
        "problem",
        f"bu, {threads} threads",
        "1 thread",
        "tableau",
        *arguments.peer,
        "best peer / bu",
    ]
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
