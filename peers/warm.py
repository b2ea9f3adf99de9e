"""Times re-solves by the package bu beside highspy's, and prints a Markdown table.

Both get the same changes in the same order, and must agree on every optimum. The time is that of
the changes and the solves after the first, with reading back the values and the duals.
"""

import argparse
import statistics
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Protocol

import highspy
import numpy as np
import scipy.optimize
import scipy.sparse as sp
from models import INF, Array, Model, column_master, cut_master, portfolio

import bu

ROUNDS, POINTS, BATCH, REPEATS = 200, 100, 10000, 5
SAME_OPTIMUM = 1e-6
STRATEGIES = {"dual": 1, "primal": 4}


class Solver(Protocol):
    def add_rows(self, a: Array, lower: Array) -> None: ...
    def add_columns(self, a: Array, cost: Array) -> None: ...
    def set_row_lower(self, row: int, lower: float) -> None: ...
    def solve(self) -> tuple[float, Array, Array]: ...
    def solve_batch(self, costs: Array) -> list[float]: ...


class Ours:
    def __init__(self, m: Model, threads: int) -> None:
        self.model, self.threads = bu.Model(m.cost, m.a, *m.row_bounds(), m.lower, m.upper), threads

    def add_rows(self, a: Array, lower: Array) -> None:
        self.model.add_rows(a, lower)

    def add_columns(self, a: Array, cost: Array) -> None:
        self.model.add_columns(a, cost)

    def set_row_lower(self, row: int, lower: float) -> None:
        self.model.set_row_bounds(lower, at=row)

    def solve(self) -> tuple[float, Array, Array]:
        found = self.model.solve(threads=self.threads, device="cpu")
        return found.objective, found.values, found.duals

    def solve_batch(self, costs: Array) -> list[float]:
        return list(self.model.solve_batch(costs, threads=self.threads, device="cpu").objective)


class Highs:
    """Making a change sparse is left out of its time."""

    def __init__(self, m: Model, strategy: str, limit: float) -> None:
        self.highs, self.limit = highspy.Highs(), limit
        self.highs.setOptionValue("output_flag", False)
        self.highs.setOptionValue("simplex_strategy", STRATEGIES[strategy])
        a, none = sp.csr_array(m.a), np.empty(0, np.int32)
        self.highs.addCols(len(m.cost), m.cost, m.lower, m.upper, 0, none, none, np.empty(0))
        self.highs.addRows(len(m.rhs), *m.row_bounds(), a.nnz, a.indptr, a.indices, a.data)
        self.converting_s = 0.0
        self.deadline = INF

    def compressed(self, a: Array) -> sp.csr_array:
        start = time.perf_counter()
        lines = sp.csr_array(a)
        self.converting_s += time.perf_counter() - start
        return lines

    def add_rows(self, a: Array, lower: Array) -> None:
        b = self.compressed(a)
        self.highs.addRows(len(lower), lower, lower + INF, b.nnz, b.indptr, b.indices, b.data)

    def add_columns(self, a: Array, cost: Array) -> None:
        b, zeros = self.compressed(a.T), np.zeros(len(cost))
        self.highs.addCols(len(cost), cost, zeros, zeros + INF, b.nnz, b.indptr, b.indices, b.data)

    def set_row_lower(self, row: int, lower: float) -> None:
        self.highs.changeRowBounds(row, lower, INF)

    def solve(self) -> tuple[float, Array, Array]:
        self.highs.run()
        self.deadline = min(self.deadline, time.perf_counter() + self.limit)
        if time.perf_counter() > self.deadline:
            raise TimeoutError
        found = self.highs.getSolution()
        return self.highs.getObjectiveValue(), np.array(found.col_value), np.array(found.row_dual)

    def solve_batch(self, costs: Array) -> list[float]:
        optima, every = [], np.arange(costs.shape[1], dtype=np.int32)
        for cost in costs:
            self.highs.changeColsCost(len(every), every, cost)
            optima.append(self.solve()[0])
        return optima


Change = Callable[[Solver], None]


@dataclass
class Series:
    first: Model
    run: Callable[[Solver], list[float]]


def after_each(changes: list[Change], solver: Solver) -> list[float]:
    optima = []
    for change in changes:
        change(solver)
        optima.append(solver.solve()[0])
    return optima


def rounds_of(first: Model, choose: Callable[[Array, Array], Change]) -> Series:
    """Each change is chosen from our values and duals, once, before anything is timed."""
    solver, changes = Ours(first, 1), []
    for _ in range(ROUNDS):
        changes.append(choose(*solver.solve()[1:]))
        changes[-1](solver)
    return Series(first, partial(after_each, changes))


def take_least(scores: Array, taken: set[int], count: int) -> list[int]:
    chosen = [int(k) for k in np.argsort(scores) if k not in taken][:count]
    taken.update(chosen)
    return chosen


def cuts(count: int) -> Series:
    """Each round adds the most violated of cut-master's cuts."""
    pool, taken = cut_master(np.random.default_rng(1)), set(range(count))
    a = np.asarray(pool.a)

    def choose(values: Array, _: Array) -> Change:
        rows = take_least(a @ values - pool.rhs, taken, count)
        return partial(lambda lines, solver: solver.add_rows(lines, pool.rhs[rows]), a[rows])

    return rounds_of(replace(pool, a=a[:count], senses="G" * count, rhs=pool.rhs[:count]), choose)


def columns(count: int) -> Series:
    """Each round adds the most attractive of column-master's columns. The first buys resources."""
    pool, taken = column_master(np.random.default_rng(1)), set(range(500))
    a = np.asarray(pool.a)
    a[:, 0], pool.cost[0] = np.where(np.array(list(pool.senses)) == "L", -1, 0), 1000

    def choose(_: Array, duals: Array) -> Change:
        new = take_least(pool.cost - duals @ a, taken, count)
        return partial(lambda lines, solver: solver.add_columns(lines, pool.cost[new]), a[:, new])

    vectors = (vector[: len(taken)] for vector in (pool.cost, pool.lower, pool.upper))
    return rounds_of(Model(a[:, : len(taken)], pool.senses, pool.rhs, *vectors), choose)


def frontier() -> Series:
    """The required return rises, up to nearly that of the best asset."""
    first = portfolio(np.random.default_rng(1))
    row = len(first.rhs) - 2
    levels = np.linspace(first.rhs[row], 0.95 * first.a[row].max(), POINTS + 1)[1:]
    changes: list[Change] = [partial(lambda x, s: s.set_row_lower(row, x), x) for x in levels]
    return Series(first, partial(after_each, changes))


def batch(is_signed: bool) -> Series:
    """Independent costs, so that neighbours share little."""
    rng, n = np.random.default_rng(1), 100
    a = rng.normal(size=(n, n)) if is_signed else rng.random((n, n))
    costs = rng.normal(size=(BATCH + 1, n)) if is_signed else -rng.random((BATCH + 1, n))
    upper = np.full(n, 10 if is_signed else INF)
    first = Model(a, "L" * n, 1 + rng.random(n), costs[0], np.zeros(n), upper)
    return Series(first, lambda solver: solver.solve_batch(costs[1:]))


SERIES: dict[str, Callable[[], Series]] = {
    "cuts-1": partial(cuts, 1),
    "cuts-10": partial(cuts, 10),
    "columns-1": partial(columns, 1),
    "columns-10": partial(columns, 10),
    "frontier": frontier,
    "batch-signed": partial(batch, True),
    "batch-positive": partial(batch, False),
}


def timed(series: Series, solver: Solver) -> tuple[float, list[float]]:
    solver.solve()
    start = time.perf_counter()
    optima = series.run(solver)
    return time.perf_counter() - start - getattr(solver, "converting_s", 0), optima


def compare(name: str, with_highs: bool) -> str:
    """Ours runs before and after each of HiGHS's strategies. A slower one is cut short."""
    series, best, strategy = SERIES[name](), INF, "-"
    ours: dict[int, list[float]] = {0: [], 1: []}

    def run_ours() -> list[float]:
        for threads in 0, 1, 0, 1:
            seconds, optima = timed(series, Ours(series.first, threads))
            ours[threads].append(seconds)
        return optima

    optima = run_ours()
    for tried in sorted(STRATEGIES, reverse=name.startswith("columns")) if with_highs else ():
        try:
            seconds, theirs = timed(series, Highs(series.first, tried, best))
            if not np.allclose(optima, theirs, SAME_OPTIMUM, 0):
                sys.exit(f"{name}: the optima differ from those of HiGHS's {tried} simplex")
            best, strategy = min((best, strategy), (seconds, tried))
        except TimeoutError:
            pass
        run_ours()
    every, one = map(statistics.median, ours.values())
    return f"| {name} | {every:.3g} | {one:.3g} | {best:.3g} {strategy} | {best / every:.3g} |"


def compare_linprog() -> str:
    rng = np.random.default_rng(1)
    problems = [(-rng.random(10), rng.random((10, 10)), 1 + rng.random(10)) for _ in range(200)]
    times: dict[Callable[..., object], list[float]] = {bu.linprog: [], scipy.optimize.linprog: []}
    for linprog in [*times] * REPEATS:
        start = time.perf_counter()
        for problem in problems:
            linprog(*problem)
        times[linprog].append((time.perf_counter() - start) / len(problems))
    ours, theirs = map(statistics.median, times.values())
    return f"| linprog, 10 by 10 | {ours:.3g} | | {theirs:.3g} SciPy | {theirs / ours:.3g} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help=f"of {', '.join(SERIES)} and linprog")
    parser.add_argument("--alone", action="store_true", help="leave HiGHS out")
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - {*SERIES, "linprog"}:
        parser.error(f"there is no series {min(unknown)}")
    print("| series | bu | 1 thread | highspy | its time over ours |\n|" + "---|" * 5)
    for name in arguments.names or (*SERIES, "linprog"):
        row = compare_linprog() if name == "linprog" else compare(name, not arguments.alone)
        print(row, flush=True)


if __name__ == "__main__":
    main()
