import shutil
from pathlib import Path

import pytest
from programs import BUILD, SAMPLES, read_csv, run, small_experiments, sweep, write_csv

FLAGS = "--scheme ele-pro,ger --m 20:60:10 --reps 2 --no-plots"


def shards(count, flags=FLAGS):
    return [sweep(flags, "--shard", f"{k}/{count}", out=f"s{k}") for k in range(1, count + 1)]


def merge(*folders, code=0):
    return run("bu-bench", "merge", *folders, "--out", "whole", code=code)


def runs_of(rows):
    keys = ("problem", "m", "scheme", "variant", "rep", "status", "iterations", "objective")
    return [[row[key] for key in keys] for row in rows]


def replace(path, old, new):
    text = Path(path).read_text()
    assert old in text
    Path(path).write_text(text.replace(old, new))


@pytest.mark.parametrize("count", [1, 3, 7])
def test_merged_shards_are_the_whole_sweep(count):
    sizes = [{row["m"] for row in rows} for rows in shards(count)]
    assert sum(map(len, sizes)) == 5 and sum(map(bool, sizes)) == min(count, 5)
    merge(*(f"s{k}" for k in range(count, 0, -1)))
    assert runs_of(read_csv("whole/results.csv")) == runs_of(sweep(FLAGS))
    assert Path("whole/figures/update.svg").exists()
    assert "0 cells only in A, 0 only in B" in run("bu-bench", "compare", "whole", "out").stdout


def test_each_row_keeps_its_machine():
    own = shards(2)[0][0]["machine"]
    replace("s2/results.csv", own, "Another")
    replace("s2/machine.txt", "\ncpu: ", "\ncpu: Another ")
    assert "machines differ" in merge("s1", "s2").stderr
    found = {(row["shard"], row["machine"]) for row in read_csv("whole/results.csv")}
    assert found == {("1", own), ("2", "Another")}
    assert "Another" in Path("whole/machine-2.txt").read_text()
    assert "Another" not in Path("whole/machine-1.txt").read_text()


def test_shards_that_are_missing_or_do_not_match_are_refused():
    shards(3)
    sweep(FLAGS)
    sweep(FLAGS.replace("ger", "pfi"), "--shard", "3/3", out="other")
    sweep(FLAGS, "--shard", "3/4", out="fourth")
    for name in ("unfinished", "rebuilt", "cut", "short", "twice", "mixed"):
        shutil.copytree("s3", name)
    Path("unfinished/finished.txt").unlink()
    replace("rebuilt/machine.txt", "commit: ", "commit: 0")
    Path("cut/results.csv").write_bytes(Path("s3/results.csv").read_bytes()[:-30])
    write_csv("short/results.csv", read_csv("s3/results.csv")[:-1])
    rows = read_csv("s3/results.csv")
    write_csv("twice/results.csv", [rows[0], *rows[:-1]])
    write_csv("mixed/results.csv", [read_csv("s1/results.csv")[0], *rows[1:]])
    for last, cause in [
        (["twice"], "rows 1 and 2 are the same run"),
        (["mixed"], "row 1 is from shard 1"),
        (["short"], "its shard wrote"),
        ([], "missing: 3"),
        (["s2"], "both shard 2"),
        (["out"], "is no shard"),
        (["other"], "not from the same run"),
        (["rebuilt"], "commit"),
        (["fourth"], "one of 4"),
        (["unfinished"], "--resume"),
        (["cut"], "cut short"),
    ]:
        assert cause in merge("s1", "s2", *last, code=2).stderr
        assert not Path("whole").exists()
    done = run("bu-bench", "merge", "s1", "s2", "s3", "--out", "s2", "--overwrite", code=2)
    assert "one of the shards" in done.stderr


@pytest.mark.parametrize("shard", ["0/2", "3/2", "2", "1/0", "a/b", "1/2/3"])
def test_a_bad_shard_is_refused(shard):
    assert "K/N" in run("bu-bench", "--m", 9, "--shard", shard, code=2).stderr


def test_a_shard_resumes_only_as_itself():
    rows = shards(2)[0]
    assert sweep(FLAGS, "--shard", "2/2", "--resume", out="s1", code=2) == rows
    assert sweep(FLAGS, "--shard", "1/2", "--resume", out="s1") == rows


def test_merged_shards_are_the_whole_paper():
    flags = ["--experiments", small_experiments(), "--only", "shah", "--device", "cpu"]
    flags += ["--netlib", SAMPLES]
    run("bu-bench", "paper", *flags, "--out", "out")
    for k in (1, 2, 3):
        run("bu-bench", "paper", *flags, "--shard", f"{k}/3", "--out", f"s{k}")
        assert list(Path(f"s{k}").glob("*/*.csv"))
    assert "same iterations" in merge("s1", "s2", "s3").stdout
    for path in Path("out").glob("*/results.csv"):
        merged = read_csv("whole" / path.relative_to("out"))
        assert runs_of(merged) == runs_of(read_csv(path))
        assert len({(row["m"], row["shard"]) for row in merged}) == len({r["m"] for r in merged})
    for pattern in ("figures/*.svg", "tables/*.tex", "*/steps.csv"):
        whole, alone = ({p.name for p in Path(top).glob(pattern)} for top in ("whole", "out"))
        assert whole == alone != set()


def test_two_builds_of_a_plugin_are_not_mixed():
    shutil.copy(BUILD / "lib/libmy-factors.so", "mine.so")
    flags = "--plugin ./mine.so --scheme my-factors,eta --m 20,30 --no-plots --device cpu"
    shards(2, flags)
    run("bu-bench", "merge", "s1", "s2", "--out", "ratios", "--baseline", "eta")
    assert Path("ratios/tables/baseline.tex").exists()
    Path("mine.so").write_bytes(Path("mine.so").read_bytes() + b"rebuilt")
    done = run("bu-bench", *flags.split(), "--shard", "2/2", "--out", "s2", "--resume", code=2)
    assert "another build of a plugin" in done.stderr
    sweep(flags, "--shard", "2/2", "--overwrite", out="s2")
    assert "different builds of a plugin" in merge("s1", "s2", code=2).stderr
