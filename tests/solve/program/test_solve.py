import os
import re
import signal
import subprocess
import time
from pathlib import Path

import pytest
from programs import (
    NETLIB,
    SAMPLES,
    SHARED,
    command,
    facts,
    generate,
    near,
    needs_netlib,
    read_csv,
    run,
    solve,
    stock_optimum,
)


@pytest.mark.parametrize("case", read_csv(SAMPLES / "expected.csv"), ids=lambda case: case["file"])
def test_files_as_people_save_them(case):
    path = SAMPLES / case["file"]
    if case["status"] == "error":
        message = run("bu-solve", path, code=2).stderr
        assert str(path) in message and re.match(r"(line \d+)?", case["note"])[0] in message
        return
    for method in ("revised", "tableau"):
        done = run("bu-solve", path, "--method", method)
        result = facts(done.stdout)
        assert result["status"] == case["status"]
        assert ("relaxation" in done.stderr) == ("relaxation" in case["note"])
        if case["objective"]:
            assert float(result["objective"]) == near(case["objective"])
            assert max(float(result[key]) for key in ("primal_error", "dual_error", "gap")) < 1e-12
        else:
            assert float(result["ray_margin"]) > 0


def test_standard_input_may_be_gzipped():
    with open(SAMPLES / "gzipped.mps.gz") as file:
        assert solve("-", stdin=file)["objective"] == "-26"


def test_a_cut_archive_is_refused():
    Path("cut.mps.gz").write_bytes((SAMPLES / "gzipped.mps.gz").read_bytes()[:-6])
    assert "cut.mps.gz" in run("bu-solve", "cut.mps.gz", code=2).stderr


def test_the_method_is_chosen_and_named():
    result = solve(generate("planted", 80, 90))
    assert result["method"].startswith("tableau (chosen for 80 by 90")
    assert float(result["objective"]) == near(stock_optimum("model.mps"))


def test_the_solution_has_values_and_duals_by_name():
    Path("m.mps").write_text(
        "OBJSENSE MAX\nROWS\n N c\n L a\n L b\nCOLUMNS\n =x c 1 a 1\n =x b 3\n"
        " y,1 c 1 a 2\n y,1 b 1\n z c -1 a 1\nRHS\n r a 4 b 7\nENDATA\n"
    )
    solve("m.mps", "--solution", "s.csv")
    found = {
        row["name"]: (float(row["value"]), float(row["dual"]))
        for row in read_csv("s.csv")
        if row["dual"]
    }
    wanted = {"'=x": (2, 0), "y,1": (1, 0), "z": (0, -1.4), "a": (4, 0.4), "b": (7, 0.2)}
    assert found == {name: pytest.approx(pair, abs=1e-12) for name, pair in wanted.items()}
    assert "overwrite" in run("bu-solve", "m.mps", "--solution", "m.mps", code=2).stderr


def test_limits_and_ctrl_c_stop_cleanly():
    generate("planted", 700, 700)
    assert solve("model.mps", "--pivots", 5)["status"] == "pivot-limit"
    assert solve("model.mps", "--time-limit", 1e-3)["status"] == "time-limit"
    Path("s.csv").write_text("earlier")
    slow = command("bu-solve", "model.mps", "--scheme", "inv", "--solution", "s.csv")
    with subprocess.Popen(slow, stdout=subprocess.PIPE, text=True) as solver:
        while solver.poll() is None and len(os.listdir()) < 3:
            time.sleep(0.05)
        solver.send_signal(signal.SIGINT)
        assert facts(solver.communicate(timeout=100)[0])["reason"] == "interrupted"
    assert solver.returncode == 1 and sorted(os.listdir()) == ["model.mps", "s.csv"]
    assert Path("s.csv").read_text() == "earlier"


def test_auto_takes_factors_for_a_sparse_problem():
    rows = range(300)
    columns = [f" x{i} cost -1 r{i} 2\n x{i} r{(i + 1) % 300} 1" for i in rows]
    lines = [
        "NAME ring",
        "ROWS",
        " N cost",
        *(f" L r{i}" for i in rows),
        "COLUMNS",
        *columns,
        "RHS",
    ]
    Path("ring.mps").write_text("\n".join([*lines, *(f" b r{i} 3" for i in rows), "ENDATA\n"]))
    result = solve("ring.mps")
    assert (result["scheme"], result["objective"], result["proof"]) == (
        "adaptive",
        "-300",
        "strict",
    )
    for flags in ["--method", "revised"], ["--record", "ring.trace"]:
        other = solve("ring.mps", *flags)
        assert (other["scheme"], other["iterations"]) == ("adaptive", result["iterations"])


@pytest.mark.skipif(not (SHARED / "large").is_dir(), reason="no large/ in $BU_TEST_DATA")
@pytest.mark.parametrize("flags", [["--method", "revised"], ["--record", "ken.trace"]])
def test_a_large_sparse_problem_gets_no_dense_inverse(flags):
    result = solve(SHARED / "large/ken-18.mps.gz", "--pivots", 10, *flags)
    assert (result["scheme"], result["iterations"]) == ("adaptive", "10")


@needs_netlib
@pytest.mark.parametrize("name", ["25fv47", "bnl1", "fit1d", "scsd6"])
def test_a_recording_takes_the_pivots_of_the_revised_method(name):
    path = NETLIB / f"{name}.mps.gz"
    plain = solve(path, "--method", "revised", "--presolve", "off")
    recorded = solve(path, "--record", "some.trace")
    for key in "scheme", "iterations", "reinversions", "objective", "primal_error":
        assert plain[key] == recorded[key]


def test_the_log_has_a_line_for_each_stage():
    model = generate("planted", 300, 300)
    done = run("bu-solve", model, "--method", "barrier", "--log")
    result, lines = facts(done.stdout), re.findall(r"^bu-solve: (.*)", done.stderr, re.M)
    assert re.fullmatch(r"plan \(as asked\): barrier, sifting, \w+ simplex", lines[0])
    steps = f"{result['barrier_steps']} barrier steps and 0 pivots in "
    assert lines[1].startswith(f"barrier: 300 rows, 300 columns; {steps}")
    last = next(line for line in lines if line.startswith("sifting: "))
    assert re.search(rf"; {result['iterations']} pivots? in .*; optimal", last)
    assert "correctors" in lines[1] and "plan" not in run("bu-solve", model).stderr

    without = run("bu-solve", model, "--method", "barrier", "--log", "--without", "correctors")
    assert without.stderr.count("correctors") == 1 and "; without correctors" in without.stderr
    assert facts(without.stdout)["objective"] == result["objective"]
    assert "bound-flipping" in run("bu-solve", model, "--without", "luck", code=2).stderr


def test_the_log_shows_the_progress_of_a_long_solve():
    model = generate("planted", 600, 600)
    done = run("bu-solve", model, "--scheme", "inv", "--threads", 1, "--time-limit", 4, "--log")
    assert re.search(r"after \S+ s: \w+ simplex, pivot \d+, objective", done.stderr)


def test_a_long_solve_shows_its_progress_on_a_terminal_alone():
    slow = command(
        "bu-solve", generate("planted", 400, 400), "--scheme", "inv", "--time-limit", 0.5
    )
    reader, terminal = os.openpty()
    subprocess.run(slow, stdout=subprocess.DEVNULL, stderr=terminal, check=True)
    os.write(terminal, b"end")
    assert re.search(rb"simplex: pivot \d+, objective", os.read(reader, 4000))
    assert "pivot" not in subprocess.run(slow, capture_output=True, text=True, check=True).stderr


def test_presolve_runs_unless_it_is_off_or_there_is_a_start():
    run("bu-gen", "--family", "staircase", "--m", "500", "-o", "lots.mps")

    def presolves(*flags):
        return "presolve: 500 rows" in run("bu-solve", "lots.mps", "--log", *flags).stderr

    assert presolves("--write-basis", "lots.bas")
    assert not presolves("--presolve", "off")
    assert not presolves("--read-basis", "lots.bas")
    assert not presolves("--record", "lots.trace")
