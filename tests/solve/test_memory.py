"""The memory of a solve that is large enough to give its work space back."""

import pytest
from programs import SANITIZED, facts, near, run, run_for_peak

pytestmark = pytest.mark.skipif(SANITIZED, reason="the sanitizer holds on to freed memory")


def solve(model, *flags):
    output, peak = run_for_peak("bu-solve", model, "--threads", "1", "--device", "cpu", *flags)
    assert facts(output)["proof"] == "strict"
    return float(facts(output)["objective"]), peak


def test_a_staircase_takes_under_1500_bytes_a_row_and_both_methods_agree():
    rows = 200000
    run("bu-gen", "--family", "staircase", "--m", 100, "-o", "small.mps")
    run("bu-gen", "--family", "staircase", "--m", rows, "-o", "large.mps")
    objective, peak = solve("large.mps")
    assert peak - solve("small.mps")[1] < 1500 * rows
    assert solve("large.mps", "--method", "barrier")[0] == near(objective)


def test_the_barrier_its_crossover_and_the_proof_each_take_under_1700_bytes_a_row_of_a_network():
    """At this size, partly used huge pages add a tenth to what a million rows take."""
    rows = 200000
    run("bu-gen", "--family", "network", "--m", 100, "-o", "small.mps")
    run("bu-gen", "--family", "network", "--m", rows, "-o", "large.mps")
    assert solve("large.mps", "--method", "barrier")[1] - solve("small.mps")[1] < 1700 * rows
