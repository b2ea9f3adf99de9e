"""bu-solve with LP files, and its flags --write-model, --ranges, --iis and --presolve."""

import gzip
import shutil
from pathlib import Path

import pytest
from programs import ROOT, SAMPLES, facts, read_csv, run, solve, sweep

LP_FILES = ROOT / "tests/lp/lp-files"
PLAN = (
    "max\n 3 tables + 2 chairs\nst\n @wood: tables + chairs <= 4\n"
    " hours,1: tables + 3 chairs <= 9\n"
    "bounds\n tables <= 3\n chairs >= {}\nend\n"
)


def plan(least_chairs=0):
    Path("plan.lp").write_text(PLAN.format(least_chairs))
    return "plan.lp"


@pytest.mark.parametrize("known", read_csv(LP_FILES / "expected.csv"), ids=lambda row: row["file"])
def test_the_files_of_other_tools_are_read(known):
    done = run("bu-solve", LP_FILES / known["file"])
    assert facts(done.stdout)["objective"] == known["objective"] and not done.stderr


@pytest.mark.parametrize(
    "saved",
    [
        lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
        lambda text: text.replace("\n", "\r").encode("utf-16"),
        lambda text: gzip.compress(text.rstrip().encode()),
    ],
)
def test_an_lp_file_is_known_however_it_is_saved(saved):
    Path("model.txt").write_bytes(saved((LP_FILES / "pyomo.lp").read_text()))
    with open("model.txt", "rb") as file:
        assert solve("-", stdin=file)["objective"] == solve("model.txt")["objective"] == "15"


def test_the_name_of_a_file_only_chooses_the_message():
    shutil.copy(SAMPLES / "clean-free.mps", "mps.lp")
    assert solve("mps.lp")["objective"] == "-26"
    Path("other.lp").write_text("\n/* a plan */\nmax: 3x;\n")
    assert "other.lp: line 2: expected Minimize" in run("bu-solve", "other.lp", code=2).stderr


def test_a_sweep_takes_a_folder_of_lp_files():
    rows = sweep("--scheme adaptive --reps 1 --no-plots --problem", LP_FILES)
    known = {
        Path(row["file"]).stem: row["objective"] for row in read_csv(LP_FILES / "expected.csv")
    }
    assert {row["problem"]: row["objective"] for row in rows} == known


def test_a_file_is_converted_and_solved_with_its_names():
    solve(SAMPLES / "spaces-in-names.mps", "--write-model", "a.lp.gz", "--solution", "before.csv")
    assert b"Subject To" in gzip.decompress(Path("a.lp.gz").read_bytes())
    assert "status" not in solve("a.lp.gz", "--check", "--write-model", "b.mps")
    solve("b.mps", "--solution", "after.csv", "--presolve", "on")
    assert read_csv("before.csv") == read_csv("after.csv")


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--check --write-model plan.lp", "would overwrite the problem"),
        ("--write-model -", "needs a file"),
        ("--ranges a.csv --iis ./a.csv", "--ranges and --iis both name"),
        ("--ranges absent/a.csv", "cannot write absent/a.csv"),
        ("--presolve no", "Choose from: off, on"),
    ],
)
def test_bad_flags_are_refused(flags, cause):
    assert cause in run("bu-solve", plan(), *flags.split(), code=2).stderr
    assert [path.name for path in Path().iterdir()] == ["plan.lp"]


def test_ranges():
    done = run("bu-solve", plan(), "--ranges", "ranges.csv", "--iis", "iis.csv", "--presolve=off")
    assert Path("ranges.csv").read_text().splitlines()[1:] == [
        "column,tables,3,2,inf,0,-inf,3,3,1.5,4",
        "column,chairs,2,0,3,0,-inf,1,inf,1,inf",
        "row,'@wood,,,,-inf,-inf,4,4,3,5",
        'row,"hours,1",,,,-inf,-inf,6,9,6,inf',
    ]
    assert "no infeasible set is written" in done.stderr and not Path("iis.csv").exists()


def test_an_infeasible_set():
    done = run("bu-solve", plan(3.5), "--ranges", "ranges.csv", "--iis", "iis.csv")
    assert Path("iis.csv").read_text().splitlines()[1:] == [
        "status,irreducible,,",
        "column,tables,0,",
        "column,chairs,3.5,",
        'row,"hours,1",,9',
    ]
    assert done.stdout.endswith("iis: irreducible\niis_rows: 1\niis_columns: 2\n")
    assert "no ranges are written" in done.stderr and not Path("ranges.csv").exists()
