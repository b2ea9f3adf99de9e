"""Flow problems with awkward costs or units."""

import random
from pathlib import Path

import pytest
from programs import facts, glpsol, near, run


def solve(optimum, *flags):
    """Returns the pivots and the log."""
    done = run("bu-solve", "model.lp", "--threads", "1", "--device", "cpu", "--log", *flags)
    found = facts(done.stdout)
    assert found["status"] == "optimal" and float(found["objective"]) == near(optimum)
    return int(found["iterations"]), done.stderr


def test_an_assignment_takes_few_pivots_although_all_its_costs_have_the_wrong_sign():
    draw, side = random.Random(1), 2000
    arcs = [(i, j) for i in range(side) for j in sorted({i, *draw.sample(range(side), 4)})]
    ends = [[] for _ in range(2 * side)]
    for i, j in arcs:
        ends[i].append(f"x{i}_{j}")
        ends[side + j].append(f"x{i}_{j}")
    lines = ["max", *(f"+ {draw.randint(1, 5)} x{i}_{j}" for i, j in arcs), "st"]
    Path("model.lp").write_text(
        "\n".join([*lines, *(" + ".join(e) + " = 1" for e in ends), "end\n"])
    )
    assert solve(glpsol("glpsol", "--lp", "model.lp")[1], "--method", "revised")[0] < 3 * side


def test_a_chain_that_is_barely_infeasible_needs_no_extended_pivots():
    draw, length = random.Random(1), 5000
    lines = ["max", *(f"{draw.gauss(0, 1):+.2f} x{i}" for i in range(length)), "st"]
    lines += [f"-0.1 <= x{i + 1} - x{i} <= 0.3" for i in range(length - 1)]
    lines += [f"x{length - 1} - x0 >= {0.3 * (length - 1) + 0.05:.2f}", "bounds"]
    Path("model.lp").write_text(
        "\n".join([*lines, *(f"x{i} free" for i in range(length)), "end\n"])
    )
    done = run("bu-solve", "model.lp", "--method", "barrier", "--time-limit", "60", code=None)
    found = facts(done.stdout)
    assert (found["status"], found["proof"]) == ("infeasible", "strict")
    assert "extended_pivots" not in found


def write_grid(side, seed, decades):
    """Each row and column has a unit of its own, up to so many decades from 1."""
    draw, units, nodes = random.Random(seed), random.Random(seed + 1), side * side
    costs, bounds, terms, supplies = [], [], [[] for _ in range(nodes)], [0] * nodes
    pairs = [(k, k + 1) for k in range(nodes) if (k + 1) % side]
    pairs += [(k, k + side) for k in range(nodes - side)]
    for tail, head in [*pairs, *(pair[::-1] for pair in pairs)]:
        name, unit = f"x{tail}_{head}", 10.0 ** units.randint(-decades, decades)
        costs.append(f"+ {draw.randint(1, 20) * unit!r} {name}")
        bounds.append(f"{name} <= {30 / unit!r}")
        terms[tail].append((name, unit))
        terms[head].append((name, -unit))
    for _ in range(nodes // 4):
        tenths = draw.randint(1, 30)
        supplies[draw.randrange(nodes)] += tenths
        supplies[draw.randrange(nodes)] -= tenths
    rows = []
    for row, tenths in zip(terms, supplies, strict=True):
        unit = 10.0 ** units.randint(-decades, decades)
        rows.append(
            " ".join(f"{a * unit:+.17g} {x}" for x, a in row) + f" = {tenths / 10 * unit!r}"
        )
    Path("model.lp").write_text("\n".join(["min", *costs, "st", *rows, "bounds", *bounds, "end\n"]))


@pytest.mark.parametrize("seed", [3, 15])
def test_the_repairs_are_not_all_spent_on_shifting_one_dependent_equation(seed):
    write_grid(24, seed, 0)
    optimum = glpsol("glpsol", "--lp", "model.lp")[1]
    write_grid(24, seed, 3)
    log = solve(optimum, "--method", "barrier")[1]
    assert "big-m-repair 8" not in log or "lp-refinement" in log


def test_repairs_that_only_move_rounding_about_end_at_the_vertex_that_they_had():
    write_grid(56, 6, 0)
    optimum = glpsol("glpsol", "--lp", "model.lp")[1]
    write_grid(56, 6, 3)
    assert "extended simplex" not in solve(optimum, "--write-basis", "model.bas")[1]
    flags = ["--read-basis", "model.bas", "--without", "big-m-repair"]
    assert solve(optimum, *flags)[0] < 20
