"""Sparse models with highly degenerate optima. The transportation models have a linking row for
each arc, and most of those are tight at zero."""

import itertools
import random
import re
from pathlib import Path

import pytest
from programs import facts, glpsol, near, run


def write_model(sources, sinks, charge_of):
    """`charge_of` names the variable that opens an arc. Returns stock GLPK's optimum."""
    draw = random.Random(1)
    arcs = list(itertools.product(range(sources), range(sinks)))
    charges = sorted({charge_of(*arc) for arc in arcs})
    lines = ["min", *(f"+ {draw.randint(1, 999)} x{i}_{j}" for i, j in arcs)]
    lines += [*(f"+ {draw.randint(500, 4000)} {y}" for y in charges), "st"]
    lines += [" + ".join(f"x{i}_{j}" for i in range(sources)) + " = 3" for j in range(sinks)]
    lines += [f"x{i}_{j} - 2 {charge_of(i, j)} <= 0" for i, j in arcs]
    lines += ["bounds", *(f"{y} <= 1" for y in charges), "end\n"]
    Path("model.lp").write_text("\n".join(lines))
    return glpsol("glpsol", "--lp", "model.lp", "--dual")[1]


def log_of(optimum, *flags):
    done = run("bu-solve", "model.lp", "--log", "--device", "cpu", *flags)
    found = facts(done.stdout)
    assert found["proof"] == "strict" and float(found["objective"]) == near(optimum)
    return done.stderr


def pivots(log, stage):
    return int(re.findall(rf"{stage}: .*?; (\d+) pivots", log)[-1])


def test_presolve_removes_the_row_of_a_charge_that_opens_one_arc():
    log = log_of(write_model(30, 40, "y{}_{}".format))
    assert int(re.search(r"; (\d+) rows, .* are left", log)[1]) <= 40
    assert pivots(log, "revised simplex") == 0


def test_the_pushes_leave_the_simplex_little_to_do_at_a_degenerate_optimum():
    log = log_of(write_model(30, 40, "y{}_{}".format), "--method", "barrier", "--presolve", "off")
    assert pivots(log, "revised simplex") - pivots(log, "crossover") < 50


def test_columns_of_middling_length_do_not_fill_the_barriers_factor():
    log = log_of(write_model(40, 120, "y{0}".format), "--method", "barrier")
    assert "sparse-cholesky" in log


@pytest.mark.parametrize("family", ["network", "multicommodity", "staircase"])
def test_the_crossover_ends_at_the_optimum_of_a_generated_family(family):
    run("bu-gen", "--family", family, "--m", "3000", "-o", "model.mps")
    run("bu-solve", "model.mps", "--check", "--write-model", "model.lp")
    optimum = glpsol("glpsol", "--lp", "model.lp", "--dual")[1]
    log = log_of(optimum, "--method", "barrier", "--presolve", "off")
    assert pivots(log, "revised simplex") - pivots(log, "crossover") < 5
    assert pivots(log, "crossover") < 130
