"""Dense linear programs of the kinds that users bring, seeded and written as free MPS."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
INF = np.inf


@dataclass
class Model:
    """Minimise cost . x subject to a x (sense) rhs and lower <= x <= upper."""

    a: Array
    senses: str  # L, G or E for each row
    rhs: Array
    cost: Array
    lower: Array
    upper: Array

    def write(self, path: Path) -> None:
        with path.open("w") as out:
            out.write(f"NAME {path.stem} FREE\nROWS\n N COST\n")
            out.writelines(f" {sense} R{i}\n" for i, sense in enumerate(self.senses))
            out.write("COLUMNS\n")
            for j, column in enumerate(self.a.T.tolist()):
                out.write(f" C{j} COST {self.cost[j]:.12g}\n")
                out.writelines(f" C{j} R{i} {v:.12g}\n" for i, v in enumerate(column) if v)
            out.write("RHS\n")
            out.writelines(f" RHS R{i} {v:.12g}\n" for i, v in enumerate(self.rhs) if v)
            out.write("BOUNDS\n")
            for j, (low, high) in enumerate(zip(self.lower, self.upper, strict=True)):
                if low == -INF:
                    out.write(f" FR BND C{j}\n")
                elif low:
                    out.write(f" LO BND C{j} {low:.12g}\n")
                if high < INF:
                    out.write(f" UP BND C{j} {high:.12g}\n")
            out.write("ENDATA\n")


def with_free_columns(a: Array, senses: str, rhs: Array, cost: Array, free: int) -> Model:
    """The first `free` columns are free, and the others not negative."""
    n = a.shape[1]
    return Model(a, senses, rhs, cost, np.where(np.arange(n) < free, -INF, 0.0), np.full(n, INF))


def minimax(basis: Array, target: Array) -> Model:
    """The combination of the columns of `basis` with the least largest error."""
    m, n = basis.shape
    ones = np.ones((m, 1))
    a = np.block([[basis, -ones], [-basis, -ones]])
    return with_free_columns(a, "L" * 2 * m, np.r_[target, -target], np.r_[np.zeros(n), 1.0], n)


def filter_design(_: np.random.Generator) -> Model:
    """Tall: an equiripple low-pass filter of 401 taps."""
    grid = np.r_[np.linspace(0, 0.3, 900), np.linspace(0.315, 1, 2100)]
    return minimax(np.cos(np.pi * np.outer(grid, np.arange(201))), (grid <= 0.3).astype(float))


def regression(rng: np.random.Generator, samples: int, features: int) -> tuple[Array, Array]:
    data = rng.normal(size=(samples, features))
    return data, data @ rng.normal(size=features) + rng.laplace(size=samples)


def minimax_fit(rng: np.random.Generator) -> Model:
    """Tall: Chebyshev regression."""
    return minimax(*regression(rng, 3000, 200))


def median_fit(rng: np.random.Generator) -> Model:
    """Wide and boxed: the dual of least-absolute-deviation regression."""
    data, target = regression(rng, 8000, 200)
    ones = np.ones(len(target))
    return Model(data.T, "E" * 200, np.zeros(200), -target, -ones, ones)


def sparse_recovery(rng: np.random.Generator) -> Model:
    """Wide and degenerate: basis pursuit, with far fewer non-zeros than rows."""
    m, n = 400, 2000
    sensing = rng.choice([-1.0, 1.0], size=(m, n))
    signal = np.where(rng.random(n) < 0.03, rng.integers(-9, 10, n), 0)
    return with_free_columns(np.c_[sensing, -sensing], "E" * m, sensing @ signal, np.ones(2 * n), 0)


def classifier(rng: np.random.Generator) -> Model:
    """A support vector machine in the 1-norm."""
    m, n = 1500, 300
    data, score = regression(rng, m, n)
    label = np.sign(score + 5 * rng.normal(size=m))[:, None]
    a = np.c_[label, label * data, -label * data, np.eye(m)]
    return with_free_columns(a, "G" * m, np.ones(m), np.r_[0.0, np.full(2 * n, 3.0), np.ones(m)], 1)


def portfolio(rng: np.random.Generator) -> Model:
    """The least conditional value at risk, at 95%, for a required mean return."""
    scenarios, assets = 2500, 400
    market = rng.normal(size=(scenarios, 5)) @ rng.normal(0.004, 0.004, size=(5, assets))
    returns = rng.normal(0.001, 0.001, assets) + market + 0.02 * rng.standard_t(4, market.shape)
    mean, none = returns.mean(axis=0), np.zeros(scenarios)
    losses = np.c_[np.ones(scenarios), returns, np.eye(scenarios)]
    a = np.vstack([losses, np.r_[0, mean, none], np.r_[0, np.ones(assets), none]])
    rhs = np.r_[none, np.quantile(mean, 0.7), 1]
    cost = np.r_[1, np.zeros(assets), none + 1 / (0.05 * scenarios)]
    return with_free_columns(a, "G" * (scenarios + 1) + "E", rhs, cost, 1)


def column_master(rng: np.random.Generator) -> Model:
    """Wide: a Dantzig-Wolfe master, with shared resources and a convexity row for each block."""
    resources, blocks, n = 300, 50, 8000
    use = rng.integers(0, 100, (resources, n)).astype(float)
    convexity = (np.arange(n) % blocks == np.arange(blocks)[:, None]).astype(float)
    rhs = np.r_[np.full(resources, 47.0 * blocks), np.ones(blocks)]
    cost = -use.mean(axis=0) - rng.random(n)
    return with_free_columns(np.r_[use, convexity], "L" * resources + "E" * blocks, rhs, cost, 0)


def cut_master(rng: np.random.Generator) -> Model:
    """Tall: a Benders master, whose cuts are tangents of a convex quadratic."""
    cuts, n = 6000, 250
    points = rng.normal(size=(cuts, n))
    model = with_free_columns(
        np.c_[np.ones(cuts), -points],
        "G" * cuts,
        -0.5 * (points**2).sum(axis=1),
        np.r_[1, 0.1 * rng.normal(size=n)],
        1,
    )
    model.lower[1:], model.upper[1:] = -5, 5
    return model


def badly_scaled(rng: np.random.Generator) -> Model:
    """A feasible and bounded problem whose rows and columns each span eight decades."""
    m = 800
    a = rng.normal(size=(m, m))
    x, y = (rng.random(m) * (rng.random(m) < 0.5) for _ in range(2))
    rows, columns = (10 ** rng.uniform(-4, 4, m) for _ in range(2))
    rhs, cost = rows * (a @ x + rng.random(m)), columns * (rng.random(m) - a.T @ y)
    return with_free_columns(rows[:, None] * a * columns, "L" * m, rhs, cost, 0)


def game(rng: np.random.Generator) -> Model:
    """Degenerate: a zero-sum game with payoffs of -1, 0 and 1. One right-hand side is not zero."""
    m = 800
    payoff = rng.integers(-1, 2, (m, m)).astype(float)
    a = np.vstack([np.c_[-np.ones(m), payoff], np.r_[0, np.ones(m)]])
    return with_free_columns(a, "G" * m + "E", np.r_[np.zeros(m), 1], np.r_[-1, np.zeros(m)], 1)


MODELS: dict[str, Callable[[np.random.Generator], Model]] = {
    make.__name__.replace("_", "-"): make
    for make in (
        filter_design,
        minimax_fit,
        median_fit,
        sparse_recovery,
        classifier,
        portfolio,
        column_master,
        cut_master,
        badly_scaled,
        game,
    )
}
