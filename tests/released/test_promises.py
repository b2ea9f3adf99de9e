"""What was written against a release, or stored by one, works today.

Each folder here holds a release's headers, examples and experiment file, unchanged. A later one
also has the flags of its programs, and its Python page, which tests/python/test_page.py runs.
"""

import re
import shutil
from pathlib import Path

import pytest
from programs import (
    BUILD,
    ROOT,
    SANITIZED,
    SHARED,
    facts,
    generate,
    near,
    needs_netlib,
    netlib,
    read_csv,
    run,
    solve,
    sweep,
)

RELEASES = sorted(path.parent for path in (ROOT / "tests/released").glob("*/include"))
STORED = sorted((SHARED / "released").glob("*/*"))
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)


def each_released(pattern):
    paths = sorted((ROOT / "tests/released").glob(f"*/{pattern}"))
    return pytest.mark.parametrize("path", paths, ids=lambda path: "/".join(path.parts[-3:]))


def stored(*patterns, name="folder"):
    paths = [path for path in STORED if any(map(path.match, patterns))]
    absent = pytest.param(None, marks=pytest.mark.skip(reason="no released/ in $BU_TEST_DATA"))
    return pytest.mark.parametrize(name, paths or [absent], ids=str)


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


@each_released("examples/cuts.c")
def test_a_released_program_that_re_solves_runs(path):
    assert run(build(path.parents[1], path.name)).stdout.startswith("5 after ")


def public_headers(release):
    text = "".join(path.read_text() for path in sorted(release.glob("include/bu/*.h")))
    return re.sub(r"(?s)/\*.*?\*/", "", text)


def layout_expressions(headers):
    """The value of each constant of an enum, and the place and size of each member of a struct."""
    for body in re.findall(r"enum \w* ?{(.*?)}", headers, re.S):
        yield from re.findall(r"BU_\w+", body)
    for name, body in re.findall(r"struct (\w+) {(.*?)}", headers, re.S):
        plain = re.sub(r"\(\*(\w+)\)\(.*?\)", r"\1", body, flags=re.S)
        for member in re.findall(r"(\w+)(?:\[\w+\])?[,;]", plain):
            yield f"offsetof({name}, {member})"
            yield f"sizeof((({name} *)0)->{member})"


@each_release
def test_released_constants_and_members_keep_their_values_and_places(release):
    expressions = list(layout_expressions(public_headers(release)))
    Path("layout.c").write_text(
        "#include <bu/scheme.h>\n#include <bu/solve.h>\n#include <stdio.h>\nint main(void) {\n"
        + "".join(f'printf("{text} %ld\\n", (long){text});\n' for text in expressions)
        + "}\n"
    )

    def layout(*folders):
        run("cc", *(f"-I{folder}/include" for folder in folders), "layout.c", "-o", "layout")
        return run(Path("layout").resolve()).stdout.splitlines()

    assert len(expressions) > 150
    assert layout(release) == layout(ROOT / "base", ROOT / "bu", ROOT / "solve")


@each_released("flags.txt")
def test_every_released_flag_is_still_taken(path):
    for program, flags in facts(path.read_text()).items():
        done = run(*program.split(), "--help")
        listed = re.findall(r"--[a-z-]+", done.stdout + done.stderr)
        assert set(flags.split()) <= set(listed), program


@each_release
def test_every_released_function_is_still_exported(release):
    text = public_headers(release)
    released = set(re.findall(r"^BU_API [^(;]*?(bu_\w+)\(", text, re.M)) - {"bu_plugin"}
    libraries = [BUILD / "lib/libbu.so", BUILD / "lib/libbu-solve.so"]
    symbols = run("nm", "--dynamic", "--defined-only", *libraries).stdout
    assert len(released) > 40 and released <= set(re.findall(r" T (\w+)", symbols))


@each_released("examples/my-*.c")
def test_a_released_plugin_passes_todays_checks(path):
    plugin = ["--plugin", build(path.parents[1], path.name, "-shared", "-fPIC", "-fopenmp")]
    output = run("bu-bench", "check", "--device", "cpu", "--scheme", path.stem, *plugin).stdout
    assert " 0 failed" in output and " 0 passed" not in output
    rows = sweep(f"--scheme {path.stem} --method minimal,glpk,revised --m 40 --no-plots", *plugin)
    assert {row["status"] for row in rows} == {"optimal"}
    answer = solve(generate("planted", 30, 40), "--scheme", path.stem, *plugin)
    assert answer["proof"] == "strict"


@pytest.mark.parametrize("name", ["qr", "factors", "stock-cbg"])
def test_a_released_plugin_keeps_a_name_that_has_been_taken_since(name):
    release = ROOT / "tests/released/44afa5f"
    text = (release / "examples/my-scheme.c").read_text()
    Path("renamed.c").write_text(text.replace('"my-scheme"', f'"{name}"'))
    plugin = ["--plugin", build(release, Path("renamed.c").resolve(), "-shared", "-fPIC")]
    (row,) = sweep(f"--scheme {name} --m 40 --method glpk --reps 1 --no-plots", *plugin)
    assert (row["scheme"], int(row["scheme_bytes"])) == (name, 8 * 40 * 40), "just its inverse"


@pytest.mark.parametrize("name", ["permuted", "middle-product"])
def test_a_released_plugin_of_factors_keeps_its_name_too(name):
    release = ROOT / "tests/released/ddff5a9"
    text = (release / "examples/my-factors.c").read_text()
    Path("renamed.c").write_text(text.replace('"my-factors"', f'"{name}"'))
    plugin = ["--plugin", build(release, Path("renamed.c").resolve(), "-shared", "-fPIC")]
    (row,) = sweep(f"--scheme {name} --m 40 --method glpk --reps 1 --no-plots", *plugin)
    assert (row["scheme"], row["status"]) == (name, "optimal")
    summary = re.search(r'summary = "(.*?)"', text)[1]
    assert re.search(f"{name} +{re.escape(summary)}", run("bu-bench", "--list", *plugin).stdout)


def test_a_sweep_of_the_released_factors_resumes_as_it_began():
    released = "eta,bartels-golub,forrest-tomlin,schur,lu-dense,qr,adaptive"
    rows = sweep(f"--scheme {released} --m 20 --reps 1 --no-plots")
    assert sweep("--scheme factors --m 20 --reps 1 --no-plots --resume") == rows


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


def repeat_command(*more, folder="old"):
    """The command that wrote the folder, with the defaults that it had on its machine."""
    machine = Path(folder, "machine.txt").read_text()
    words = re.search(r"^command: bu-bench (.*)", machine, re.M)[1]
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


@stored("sweep", "replay")
def test_a_stored_sweep_plots_compares_and_resumes(folder):
    before, rows = copy_of(folder), read_csv(folder / "results.csv")
    for trace in folder.parent.glob("*.trace"):
        shutil.copyfile(trace, trace.name)
    run("bu-bench", "plot", "old")
    figures = "".join(path.read_text() for path in Path("old/figures").glob("*.svg"))
    assert all(row["scheme"] in figures for row in rows)
    repeat_command("--out", "new")
    assert list(read_csv("new/results.csv")[0])[: len(rows[0])] == list(rows[0])
    output = run("bu-bench", "compare", "old", "new").stdout
    assert "0 cells only in A, 0 only in B" in output and "different answer" not in output

    path = Path("old/results.csv")
    path.write_bytes(before[path][: len(before[path]) // 2])
    move_to_this_machine()
    repeat_command("--resume", "--out", "old")
    resumed = read_csv(path)
    assert len(resumed) == len(rows) and resumed[:6] == rows[:6]
    assert all(list(row) == list(rows[0]) for row in resumed)


@stored("paper")
def test_a_stored_paper_is_redrawn_and_resumes(folder):
    before = copy_of(folder)
    run("bu-bench", "plot", "old")
    assert list(Path("old/figures").glob("*.svg")) and list(Path("old/tables").glob("*.tex"))
    move_to_this_machine()
    repeat_command("--resume", "--out", "old")
    assert before and all(path.read_bytes() == text for path, text in before.items())


@stored("shards")
def test_stored_shards_merge(folder):
    copy_of(folder)
    shards = sorted(Path("old").iterdir())
    run("bu-bench", "merge", *shards, "--out", "whole")
    rows = [row for shard in shards for row in read_csv(shard / "results.csv")]
    merged = [{key: row[key] for key in rows[0]} for row in read_csv("whole/results.csv")]
    assert len(shards) > 1 and sorted(map(str, merged)) == sorted(map(str, rows))


@stored("*.trace", name="trace")
def test_a_stored_trace_replays_whole_on_every_scheme(trace):
    then = read_csv(trace.with_name("replay") / "results.csv")
    (pivots,) = {row["iterations"] for row in then if row["problem"] == trace.stem}
    rows = sweep("--scheme all --reps 1 --no-plots --trace", trace)
    assert {(row["status"], row["iterations"]) for row in rows} == {("replayed", pivots)}
    assert all(float(row["residual"]) < 1e-9 for row in rows)


@needs_netlib
@stored("*.bas", name="basis")
def test_a_stored_basis_is_still_optimal(basis):
    ((model, known),) = [pair for pair in netlib(10**6) if pair[1]["name"] == basis.stem]
    answer = solve(model, "--read-basis", basis)
    assert answer["iterations"] == "0" and float(answer["objective"]) == near(known["objective"])
