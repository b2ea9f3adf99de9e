"""bu-bench --trace, on recorded traces and on ones written here."""

import gzip
import random
from pathlib import Path

import pytest
from programs import BUILD, SANITIZED, SCHEMES, read_csv, run, run_for_peak, sweep, write_csv
from traces import BTRAN, END, ENTERING, LOAD, ROW, UPDATE, number, stream_of, vector, write

STOCK = ["stock", "stock-cbg", "stock-cgr"]
QUICK = "--reps 1 --no-plots --overwrite"


def record(path="a.trace", flags="--family planted --m 40 --method glpk --scheme stock"):
    (row,) = sweep(f"{flags} --record {path} --no-plots --overwrite", out="recorded")
    return row["iterations"]


def refusal(path):
    return run("bu-bench", "--trace", path, "--device", "cpu", code=2).stderr


def test_every_scheme_replays_the_same_work_accurately():
    pivots = record()
    rows = sweep(f"--trace a.trace --scheme all,{','.join(STOCK)} --reps 1")
    assert sorted(row["scheme"] for row in rows) == sorted(SCHEMES + STOCK)
    for row in rows:
        assert (row["method"], row["status"], row["iterations"]) == ("replay", "replayed", pivots)
        assert 0 < float(row["backward_error"]) < 1e-11 and 0.1 < float(row["density"]) < 1
        parts = sum(float(row[part]) for part in ("update_s", "ftran_s", "btran_s"))
        work = parts * int(pivots) + float(row["reinvert_s"])
        assert float(row["solve_s"]) == pytest.approx(work, rel=1e-4)
        assert float(row["wall_s"]) > float(row["solve_s"])
        curve = dict(point.split(":") for point in row["error_curve"].split())
        assert len(curve) == 20 and list(curve)[-1] == pivots
        assert max(map(float, curve.values())) == pytest.approx(float(row["backward_error"]), 0.06)
    assert "bartels-golub" in Path("out/figures/backward-error-1.svg").read_text()
    figure = Path("out/figures/pivot.svg").read_text()
    assert all(part in figure for part in ("FTRAN", "BTRAN", "update", "factorisation"))


def test_the_backward_error_shows_a_wrong_scheme():
    record()
    plugin = BUILD / "lib/libwrong-scheme.so"
    (row,) = sweep(f"--trace a.trace --scheme wrong {QUICK} --plugin", plugin)
    assert 1e-10 < float(row["backward_error"]) < 1e-3


def test_a_reload_is_left_to_the_scheme_and_reinvert_is_obeyed():
    pivots = int(record(flags="--family planted --m 130 --method glpk --scheme stock"))
    rows = sweep(f"--trace a.trace --scheme active,stock --reinvert auto,50 {QUICK}")
    found = {(row["scheme"], row["variant"]): int(row["reinversions"]) for row in rows}
    assert rows[0]["reinvert_s"] == rows[0]["setup_s"], "active has inverted only the first basis"
    assert found["active", ""] == 0 and found["stock", ""] == pivots // 101
    assert found["active", "reinvert=50"] == found["stock", "reinvert=50"] == pivots // 50


def test_pivots_cut_a_replay_short():
    pivots = record()
    short, whole = sweep(f"--trace a.trace --scheme eta --pivots 7,{pivots} {QUICK}")
    assert (short["status"], short["iterations"], whole["status"]) == (
        "pivot-limit",
        "7",
        "replayed",
    )
    assert float(short["residual"]) < 1e-12


def test_problems_are_recorded_for_a_replay_and_the_field_is_drawn():
    rows = sweep(
        "--method replay --family signed,planted --m 30,50 --scheme adaptive,ger,stock --reps 1"
    )
    solved = sweep(f"--family signed,planted --m 30,50 {QUICK}", out="solved")
    assert [row["iterations"] for row in rows[::3]] == [row["iterations"] for row in solved]
    assert not list(Path("out").glob("*.trace"))
    for row in rows:
        row["solve_s"] = {"adaptive": 1, "ger": 4, "stock": 2}[row["scheme"]]
    rows[1]["solve_s"], rows[4]["solve_s"], rows[4]["backward_error"] = 0.5, 0.1, 1e-3
    write_csv("out/results.csv", rows)
    run("bu-bench", "plot", "out")
    lines = Path("out/tables/field.md").read_text().splitlines()
    standings = [[field.strip() for field in line.split("|")[1:7]] for line in lines if "|" in line]
    assert standings[2:] == [
        ["adaptive", "3", "1.19", "2", "0", "0"],
        ["stock", "0", "2.38", "4", "0", "0"],
        ["ger", "1", "2.52", "4", "0", "1"],
    ]
    assert all(
        Path(f"out/figures/field-{name}.svg").exists() for name in ("profile", "accuracy", "map")
    )


def test_profile_and_compare_take_traces():
    record()
    run(
        "bu-bench",
        *"profile --trace a.trace --scheme factors --reps 1 --device cpu --out p".split(),
    )
    steps = {(row["scheme"], row["step"]) for row in read_csv("p/steps.csv")}
    assert {("eta", "append"), ("eta", "refactorise"), ("qr", "rotate-q")} <= steps
    assert len({scheme for scheme, _ in steps}) == 9
    rows = sweep(f"--trace a.trace --scheme schur {QUICK}")
    write_csv("out/results.csv", rows := [row | {"core_wait": 0} for row in rows])
    write_csv("slow/results.csv", [row | {"solve_s": 100 * float(row["solve_s"])} for row in rows])
    assert (
        "regression"
        in run("bu-bench", "compare", "out", "slow", "--fail-on-regression", code=1).stdout
    )
    record(flags="--family planted --m 40 --seed 2")
    sweep(f"--trace a.trace --scheme schur {QUICK}", out="other")
    assert "different traces" in run("bu-bench", "compare", "out", "other").stdout


def handmade(m=20):
    """B gets a loaded column, a new one, a known one and a unit vector."""
    first, dense = vector(m, {0: 2.0, 5: 1.0}), vector(m, {i: i + 1.0 for i in range(m)})
    records = [
        [LOAD, 1, 0, 0, first],
        [ENTERING, 0, dense],
        [ROW, 3],
        [UPDATE, 3, m + 2],
        [BTRAN, dense],
        [LOAD, 0],
        [UPDATE, 0, 1],
        [UPDATE, 5, m + 1],
        [END],
    ]
    return number(m) + b"".join(
        p if isinstance(p, bytes) else number(p) for r in records for p in r
    )


@pytest.mark.parametrize("block", [1, 7, 1 << 18])
def test_a_trace_written_from_the_docs_replays(block):
    (row,) = sweep(f"--scheme forrest-tomlin {QUICK} --trace", write("a.trace", handmade(), block))
    assert (row["status"], row["iterations"]) == ("replayed", "3")
    assert float(row["density"]) == pytest.approx((40 + 39 + 40) / 3 / 400, 1e-5)
    assert float(row["residual"]) < 1e-14


def test_a_singular_basis_fails_its_cell():
    write("a.trace", number(3) + bytes([UPDATE, 0, 2, ROW, 1, END]))
    rows = sweep(f"--scheme eta,ele-pro,stock {QUICK} --trace a.trace", code=1)
    assert all(row["status"] == "failed" and "singular" in row["reason"] for row in rows)


def test_what_is_no_trace_is_named():
    whole = Path(write("a.trace", handmade())).read_bytes()
    for data, cause in [
        (b"", "not a trace"),
        (b"NAME model\n" * 9, "not a trace"),
        (gzip.compress(whole), "gzip"),
        (whole.replace(b"\r\n", b"\n"), "copied as text"),
        (whole[:-1], "cut short"),
        (whole + b"\0", "more follows"),
    ]:
        Path("b.trace").write_bytes(data)
        assert "b.trace" in (message := refusal("b.trace")) and cause in message
    assert "format 2" in refusal(write("b.trace", handmade(), version=2))
    assert "cut short" in refusal(write("b.trace", handmade()[:-1]))
    assert "No such file" in refusal("none.trace")
    assert (
        "only be replayed"
        in run("bu-bench", "--trace", "a.trace", "--method", "glpk", code=2).stderr
    )


def test_a_size_past_memory_is_refused_at_once():
    assert "bytes" in refusal(write("a.trace", number(2**31 - 1) + number(END)))
    assert "bytes" in refusal(write("a.trace", number(500000) + number(END)))


def test_damage_under_a_good_checksum_never_crashes():
    record(flags="--family planted --m 12 --method glpk --scheme stock")
    stream, generator, replayed = stream_of("a.trace"), random.Random(1), 0
    for _ in range(40):
        damaged = bytearray(stream)
        for _ in range(generator.randint(1, 3)):
            damaged[generator.randrange(1, len(damaged))] = generator.choice([0, 1, 6, 127, 255])
        flags = f"--trace {write('b.trace', bytes(damaged))} --scheme factors --out o {QUICK}"
        done = run("bu-bench", *flags.split(), "--device", "cpu", code=None)
        assert done.returncode in (0, 1, 2) and "Sanitizer" not in done.stderr, done.stderr
        assert "runtime error" not in done.stderr and (
            done.returncode < 2 or "b.trace" in done.stderr
        )
        replayed += done.returncode == 0
    assert 0 < replayed < 40


def peak_bytes(pivots, m=200):
    dense = number(BTRAN) + vector(m, dict.fromkeys(range(m), 0.5))
    pair = bytes([UPDATE, 0]) + number(m + 1) + dense + bytes([UPDATE, 0, 1])
    write("a.trace", number(m) + bytes([ENTERING, 0]) + dense[1:] + pair * (pivots // 2) + b"\0")
    flags = f"--trace a.trace --scheme forrest-tomlin --device cpu --out o {QUICK}"
    peak = run_for_peak("bu-bench", *flags.split())[1]
    assert read_csv("o/results.csv")[0]["iterations"] == str(pivots)
    return peak


@pytest.mark.skipif(SANITIZED, reason="the sanitizer holds on to freed memory")
def test_memory_does_not_grow_with_the_pivots():
    """The longer one holds 80 MB of vectors."""
    assert peak_bytes(100000) < peak_bytes(5000) + 8e6


def test_a_large_sparse_family_gets_dense_schemes_only_by_name():
    def schemes(flags):
        rows = sweep(f"--family network --pivots 5 {QUICK} {flags}")
        assert not {"failed", "skipped"} & {row["status"] for row in rows}
        return {row["scheme"] for row in rows}

    assert schemes("--m 100") == {"adaptive"}
    small = schemes("--method replay --m 100 --scheme factors")
    assert small - schemes("--method replay --m 2100 --scheme factors") == {"lu-dense", "qr"}
    assert small - schemes("--method replay --m 2100 --scheme all,lu-dense") == {"qr"}
