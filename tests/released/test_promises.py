"""What was written against a release, or stored by one, works today.

Each folder here holds a release's headers, examples and experiment file, unchanged.
"""

import re
import shutil
from pathlib import Path

import pytest
from programs import BUILD, ROOT, SANITIZED, SHARED, facts, generate, read_csv, run, solve, sweep

RELEASES = sorted(path.parent for path in (ROOT / "tests/released").glob("*/include"))
STORED = sorted((SHARED / "released").glob("*/*"))
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)


def stored(kind):
    folders = [path for path in STORED if path.name == kind]
    absent = pytest.param(None, marks=pytest.mark.skip(reason="no released/ in $BU_TEST_DATA"))
    return pytest.mark.parametrize("folder", folders or [absent], ids=str)


def build(release, source, *flags):
    sanitizers = ["-fsanitize=address,undefined"] * SANITIZED
    linking = [f"-L{BUILD}/lib", f"-Wl,-rpath,{BUILD}/lib", "-lbu-solve", "-lbu", "-lm"]
    output = Path(source).with_suffix(".out").resolve()
    arguments = [f"-I{release}/include", release / "examples" / source, "-o", output]
    run("cc", *sanitizers, *flags, *arguments, *linking)
    return output


@each_release
def test_released_programs_run_on_todays_libraries(release):
    assert run(build(release, "basis.c")).stdout == "x = (2, 3)\n"
    assert run(build(release, "solve.c")).stdout == "14 at (3, 1), with duals (2, 1)\n"


@each_release
def test_every_released_function_is_still_exported(release):
    text = "".join(path.read_text() for path in release.glob("include/bu/*.h"))
    released = set(re.findall(r"^BU_API [^(;]*?(bu_\w+)\(", text, re.M)) - {"bu_plugin"}
    libraries = [BUILD / "lib/libbu.so", BUILD / "lib/libbu-solve.so"]
    symbols = run("nm", "--dynamic", "--defined-only", *libraries).stdout
    assert len(released) > 40 and released <= set(re.findall(r" T (\w+)", symbols))


@each_release
def test_a_released_plugin_passes_todays_checks(release):
    plugin = ["--plugin", build(release, "my-scheme.c", "-shared", "-fPIC", "-fopenmp")]
    output = run("bu-bench", "check", "--device", "cpu", "--scheme", "my-scheme", *plugin).stdout
    assert " 0 failed" in output and " 0 passed" not in output
    rows = sweep("--scheme my-scheme --method minimal,glpk,revised --m 40 --no-plots", *plugin)
    assert {row["status"] for row in rows} == {"optimal"}
    answer = solve(generate("planted", 30, 40), "--scheme", "my-scheme", *plugin)
    assert answer["proof"] == "strict"


@each_release
@pytest.mark.parametrize("name", ["qr", "factors", "stock-cbg"])
def test_a_released_plugin_keeps_a_name_that_has_been_taken_since(release, name):
    text = (release / "examples/my-scheme.c").read_text()
    Path("renamed.c").write_text(text.replace('"my-scheme"', f'"{name}"'))
    plugin = ["--plugin", build(release, Path("renamed.c").resolve(), "-shared", "-fPIC")]
    (row,) = sweep(f"--scheme {name} --m 40 --method glpk --reps 1 --no-plots", *plugin)
    assert (row["scheme"], int(row["scheme_bytes"])) == (name, 8 * 40 * 40), "just its inverse"


def test_a_sweep_of_all_the_released_schemes_resumes_as_it_began():
    rows = sweep("--scheme inverses --m 20 --reps 1 --no-plots")
    assert sweep("--scheme all --m 20 --reps 1 --no-plots --resume") == rows


@each_release
def test_a_released_experiment_file_runs(release):
    text = (release / "experiments.txt").read_text()
    Path("small.txt").write_text(re.sub(r"--m \S+", "--m 30,40", text))
    flags = ["--experiments", "small.txt", "--device", "cpu", "--out", "out"]
    done = run("bu-bench", "paper", *flags, env={"ASAN_OPTIONS": "detect_leaks=0"})
    assert "same iterations" in done.stdout and Path("out/figures/fig9a.svg").exists()


def copy_of(folder):
    shutil.copytree(folder, "old", copy_function=shutil.copyfile)
    for path in [Path("old"), *Path("old").rglob("*/")]:
        path.chmod(0o755)
    return {path: path.read_bytes() for path in Path("old").rglob("*.csv")}


def repeat_command(*more):
    """The command that wrote the folder, with the defaults that it had on its machine."""
    words = re.search(r"^command: bu-bench (.*)", Path("old/machine.txt").read_text(), re.M)[1]
    words = re.sub(r"--out \S+", "", words).split()
    return run("bu-bench", *words, "--device", "cpu", *more, env={"OMP_NUM_THREADS": "2"})


def move_to_this_machine():
    """--resume refuses a folder from another."""
    sweep("--m 9 --reps 1 --no-plots", out="here")
    own = facts(Path("here/machine.txt").read_text())
    for path in Path("old").rglob("machine.txt"):
        lines = facts(path.read_text())
        lines |= {key: own[key] for key in ("cpu", "cores", "vector instructions", "blas")}
        path.write_text("".join(f"{key}: {value}\n" for key, value in lines.items()))


@stored("sweep")
def test_a_stored_sweep_plots_compares_and_resumes(folder):
    before, rows = copy_of(folder), read_csv(folder / "results.csv")
    run("bu-bench", "plot", "old")
    assert all(row["scheme"] in Path("old/figures/update.svg").read_text() for row in rows)
    repeat_command("--out", "new")
    assert list(read_csv("new/results.csv")[0])[: len(rows[0])] == list(rows[0])
    output = run("bu-bench", "compare", "old", "new").stdout
    assert "0 cells only in A, 0 only in B" in output and "different answer" not in output

    path = Path("old/results.csv")
    path.write_bytes(before[path][: len(before[path]) // 2])
    move_to_this_machine()
    repeat_command("--resume", "--out", "old")
    resumed = read_csv(path)
    assert len(resumed) == len(rows) and resumed[:9] == rows[:9]
    assert all(list(row) == list(rows[0]) for row in resumed)


@stored("paper")
def test_a_stored_paper_is_redrawn_and_resumes(folder):
    before = copy_of(folder)
    run("bu-bench", "plot", "old")
    assert list(Path("old/figures").glob("*.svg")) and list(Path("old/tables").glob("*.tex"))
    move_to_this_machine()
    repeat_command("--resume", "--out", "old")
    assert before and all(path.read_bytes() == text for path, text in before.items())
