"""Linear programs of the kinds that users bring, seeded and written as free MPS."""

import gzip
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

Array = NDArray[np.float64]
INF = np.inf
# Fashion-MNIST, by Zalando Research (Xiao, Rasul and Vollgraf 2017), as Debian installs it.
FASHION = Path("/usr/share/datasets/fashion-mnist")


@dataclass
class Model:
    """Minimise cost . x subject to a x (sense) rhs and lower <= x <= upper."""

    a: Array | sp.sparray
    senses: str  # L, G or E for each row
    rhs: Array
    cost: Array
    lower: Array
    upper: Array

    def row_bounds(self) -> tuple[Array, Array]:
        senses = np.array(list(self.senses))
        return np.where(senses == "L", -INF, self.rhs), np.where(senses == "G", INF, self.rhs)

    def write(self, path: Path) -> None:
        with path.open("w") as out:
            out.write(f"NAME {path.stem} FREE\nROWS\n N COST\n")
            out.writelines(f" {sense} R{i}\n" for i, sense in enumerate(self.senses))
            out.write("COLUMNS\n")
            a = sp.csc_array(self.a)
            for j, entries in enumerate(map(slice, a.indptr, a.indptr[1:])):
                out.write(f" C{j} COST {self.cost[j]:.12g}\n")
                column = zip(a.indices[entries].tolist(), a.data[entries].tolist(), strict=True)
                out.writelines(f" C{j} R{i} {v:.12g}\n" for i, v in column if v)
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


def filter_design(_: np.random.Generator, points: int = 3000) -> Model:
    """Tall: an equiripple low-pass filter of 401 taps."""
    grid = np.r_[np.linspace(0, 0.3, points * 3 // 10), np.linspace(0.315, 1, points * 7 // 10)]
    return minimax(np.cos(np.pi * np.outer(grid, np.arange(201))), (grid <= 0.3).astype(float))


def regression(rng: np.random.Generator, samples: int, features: int) -> tuple[Array, Array]:
    data = rng.normal(size=(samples, features))
    return data, data @ rng.normal(size=features) + rng.laplace(size=samples)


def minimax_fit(rng: np.random.Generator, samples: int = 3000) -> Model:
    """Tall: Chebyshev regression."""
    return minimax(*regression(rng, samples, 200))


def median_fit(rng: np.random.Generator, samples: int = 8000) -> Model:
    """Wide and boxed: the dual of least-absolute-deviation regression."""
    data, target = regression(rng, samples, 200)
    ones = np.ones(len(target))
    return Model(data.T, "E" * 200, np.zeros(200), -target, -ones, ones)


def sparse_recovery(rng: np.random.Generator, n: int = 2000) -> Model:
    """Wide and degenerate: basis pursuit, with far fewer non-zeros than rows."""
    m = 400
    sensing = rng.choice([-1.0, 1.0], size=(m, n))
    signal = np.where(rng.random(n) < 60 / n, rng.integers(-9, 10, n), 0)
    return with_free_columns(np.c_[sensing, -sensing], "E" * m, sensing @ signal, np.ones(2 * n), 0)


def separate(data: Array, labels: Array, penalty: float) -> Model:
    """A support vector machine in the 1-norm."""
    m, n = data.shape
    label = labels[:, None]
    a = np.c_[label, label * data, -label * data, np.eye(m)]
    cost = np.r_[0.0, np.full(2 * n, penalty), np.ones(m)]
    return with_free_columns(a, "G" * m, np.ones(m), cost, 1)


def classifier(rng: np.random.Generator) -> Model:
    data, score = regression(rng, 1500, 300)
    return separate(data, np.sign(score + 5 * rng.normal(size=len(score))), 3)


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


def column_master(rng: np.random.Generator, n: int = 8000) -> Model:
    """Wide: a Dantzig-Wolfe master, with shared resources and a convexity row for each block."""
    resources, blocks = 300, 50
    use = rng.integers(0, 100, (resources, n)).astype(float)
    convexity = (np.arange(n) % blocks == np.arange(blocks)[:, None]).astype(float)
    rhs = np.r_[np.full(resources, 47.0 * blocks), np.ones(blocks)]
    cost = -use.mean(axis=0) - rng.random(n)
    return with_free_columns(np.r_[use, convexity], "L" * resources + "E" * blocks, rhs, cost, 0)


def cut_master(rng: np.random.Generator, cuts: int = 6000) -> Model:
    """Tall: a Benders master, whose cuts are tangents of a convex quadratic."""
    n = 250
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


def fashion() -> tuple[Array, Array]:
    """The training images, 28 by 28 from 0 to 1, and their classes."""
    if not FASHION.is_dir():
        raise SystemExit(f"{FASHION} is missing. Install the package dataset-fashion-mnist")
    images, labels = (
        np.frombuffer(gzip.decompress((FASHION / f"train-{name}-ubyte.gz").read_bytes()), np.uint8)
        for name in ("images-idx3", "labels-idx1")
    )
    return images[16:].reshape(-1, 28, 28) / 255, labels[8:].astype(float)


def fashion_quantile(_: np.random.Generator) -> Model:
    """Real data: the 0.9 quantile of an image's lower half's ink, from its upper half. The dual."""
    images, share = fashion()[0][:10000], 0.9
    data = np.c_[np.ones(len(images)), images[:, :14].reshape(len(images), -1)]
    ones, m = np.ones(len(images)), data.shape[1]
    ink = images[:, 14:].sum(axis=(1, 2))
    return Model(data.T, "E" * m, np.zeros(m), -ink, (share - 1) * ones, share * ones)


def fashion_classifier(_: np.random.Generator) -> Model:
    """Real data: T-shirts against shirts."""
    images, labels = fashion()
    taken = np.flatnonzero((labels == 0) | (labels == 6))[:3000]
    return separate(images[taken].reshape(len(taken), -1), np.where(labels[taken], 1.0, -1.0), 1)


def cosine_recovery(_: np.random.Generator) -> Model:
    """Not random: basis pursuit of a few cosines, from samples at the quadratic residues."""
    n = 1499
    samples = np.unique(np.arange(1, 500) ** 2 % n)
    sensing = np.cos(np.pi * np.outer(samples + 0.5, np.arange(n)) / n)
    signal = np.where(np.arange(n) % 9 == 4, np.arange(n) % 7 - 3, 0)
    a = np.c_[sensing, -sensing]
    return with_free_columns(a, "E" * len(a), sensing @ signal, np.ones(2 * n), 0)


def surface_fit(_: np.random.Generator) -> Model:
    """Not random: the best polynomial of degree 18 for a function of two variables, on a grid."""
    nodes, degree = np.pi * (np.arange(56) + 0.5) / 56, 18
    s, t = (axis.ravel() for axis in np.meshgrid(nodes, nodes))
    powers = [(i, j) for i in range(degree + 1) for j in range(degree + 1 - i)]
    basis = np.column_stack([np.cos(i * s) * np.cos(j * t) for i, j in powers])
    return minimax(basis, 1 / (1 + 9 * (np.cos(s) - 0.2) ** 2 + 4 * (np.cos(t) + 0.1) ** 2))


def kernel_classifier(_: np.random.Generator) -> Model:
    """Not random: two spirals, told apart with a Gaussian kernel."""
    turns, labels = np.linspace(0.5, 16, 900), (-1.0) ** np.arange(900)
    points = labels * turns * np.exp(1j * turns)
    kernel = np.exp(-(np.abs(points[:, None] - points[::2]) ** 2) / 18)
    return separate(np.round(kernel, 6), labels.astype(float), 0.1)


def radiation_dose(_: np.random.Generator) -> Model:
    """Not random: beams from 12 angles give a disc its dose, and the least peak around it."""
    grid = np.linspace(-1, 1, 50)
    voxels = (grid[:, None] + 1j * grid).ravel()
    turned = (voxels[:, None] * np.exp(2j * np.pi * np.arange(12) / 12 + 0.1j))[:, :, None]
    dose = np.exp(-0.4 * turned.real) / (1 + ((turned.imag - np.linspace(-1, 1, 25)) / 0.06) ** 2)
    is_target = np.abs(voxels - 0.2) < 0.35
    a = np.c_[dose.reshape(len(voxels), -1), np.where(is_target, 0, -1)]
    senses = "".join(np.where(is_target, "G", "L"))
    return with_free_columns(
        a, senses, np.where(is_target, 60.0, 0), np.r_[np.zeros(a.shape[1] - 1), 1], 0
    )


def blotto(_: np.random.Generator) -> Model:
    """Not random, and degenerate: Colonel Blotto's game on three fields, 38 against 34."""
    ours, theirs = (
        np.array([(i, j, total - i - j) for i in range(total + 1) for j in range(total + 1 - i)])
        for total in (38, 34)
    )
    payoff = np.sign(ours - theirs[:, None]) @ np.array([2.0, 3.0, 4.0])
    m, n = payoff.shape
    a = np.vstack([np.c_[-np.ones(m), payoff], np.r_[0, np.ones(n)]])
    return with_free_columns(a, "G" * m + "E", np.r_[np.zeros(m), 1], np.r_[-1, np.zeros(n)], 1)


def shipping(rng: np.random.Generator, sources: int, sinks: int) -> tuple[sp.sparray, Array]:
    """Over the arcs: a row for each source and each sink, and the lengths."""
    rows = sp.vstack(
        [
            sp.kron(sp.eye_array(sources), np.ones((1, sinks))),
            sp.hstack([sp.eye_array(sinks)] * sources),
        ]
    )
    offsets = rng.random((sources, 1, 2)) - rng.random((sinks, 2))
    return sp.csr_array(rows), 100 * np.linalg.norm(offsets, axis=2).ravel()


def fixed_charge(rng: np.random.Generator) -> Model:
    """Sparse: transportation, relaxed, with a row for each arc that links it to its charge."""
    sources, sinks = 120, 250
    arcs, (rows, lengths) = sources * sinks, shipping(rng, sources, sinks)
    supply, demand = rng.integers(40, 90, sources), rng.integers(10, 45, sinks)
    capacity = sp.diags_array(np.minimum.outer(supply, demand).ravel().astype(float))
    a = sp.block_array([[rows, None], [sp.eye_array(arcs), -capacity]])
    rhs, cost = np.r_[supply, demand, np.zeros(arcs)], np.r_[lengths, rng.integers(50, 400, arcs)]
    upper = np.r_[np.full(arcs, INF), np.ones(arcs)]
    return Model(a, "L" * sources + "E" * sinks + "L" * arcs, rhs, cost, np.zeros(2 * arcs), upper)


def plant_location(rng: np.random.Generator) -> Model:
    """Sparse: transportation, relaxed, with a row for each arc that links it to its plant."""
    plants, sinks = 100, 300
    arcs, (rows, lengths) = plants * sinks, shipping(rng, plants, sinks)
    opened = sp.kron(sp.eye_array(plants), np.ones((sinks, 1)))
    a = sp.block_array([[rows[plants:], None], [sp.eye_array(arcs), -opened]])
    rhs, cost = (
        np.r_[np.ones(sinks), np.zeros(arcs)],
        np.r_[lengths, rng.integers(100, 300, plants)],
    )
    return Model(a, "E" * sinks + "L" * arcs, rhs, cost, np.zeros(len(cost)), np.ones(len(cost)))


Maker = Callable[..., Model]


def by_name(*makers: Maker) -> dict[str, Maker]:
    return {make.__name__.replace("_", "-"): make for make in makers}


# Each of these takes its long side as a second argument.
LONG = by_name(filter_design, minimax_fit, median_fit, sparse_recovery, column_master, cut_master)
DENSE = LONG | by_name(
    classifier, portfolio, badly_scaled, game, fashion_quantile, fashion_classifier
)
STRUCTURED = by_name(cosine_recovery, surface_fit, kernel_classifier, radiation_dose, blotto)
SPARSE = by_name(fixed_charge, plant_location)
MODELS = DENSE | STRUCTURED | SPARSE
