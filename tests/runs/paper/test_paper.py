import re
from pathlib import Path

import pytest
from programs import (
    EMULATOR,
    GPU_MACHINE,
    SAMPLES,
    facts,
    read_csv,
    run,
    small_experiments,
    write_csv,
)


def paper(*flags, env=None, **options):
    env = (env or {}) | {"ASAN_OPTIONS": "detect_leaks=0"} if "ranks" in str(flags) else env
    flags = ["--experiments", small_experiments(), "--out", "out", *flags]
    return run("bu-bench", "paper", *flags, env=env, **options)


def verdict(output, claim):
    (line,) = (line for line in output.splitlines() if claim in line)
    return re.split(r"\s{2,}", line.strip())[-1]


def change(part, changes):
    """Puts made-up figures into a part's rows, with a little spread."""
    path = f"out/{part}/results.csv"
    rows = read_csv(path)
    for row in rows:
        row |= {"core_wait": 0} | changes(row, 1 + 1e-3 * int(row["rep"]))
    write_csv(path, rows)


def test_every_item_is_drawn_or_skipped_with_its_reason():
    done = paper(
        "--device",
        "cpu",
        "--netlib",
        SAMPLES,
        "--only",
        "shah,ploskas,lalami,own,threads,gpu-share",
    )
    assert "from a GPU" in done.stdout and "capped" in done.stdout
    assert verdict(done.stdout, "same iterations") == "holds"
    assert verdict(done.stdout, "one GPU over two") == "cannot tell"
    figures = {path.stem for path in Path("out/figures").glob("*.svg")}
    assert {
        "fig8",
        "fig9a",
        "fig9b",
        "fig10a",
        "fig10b",
        "ploskas-fig1",
        "ploskas-fig2",
        "lalami-time",
        "limits",
        "accuracy-generated-never",
        "accuracy-netlib-reinverted",
    } <= figures
    assert {f"table{n}" for n in (2, 4, 5, 6, 8, 9, 10)} <= {
        path.stem for path in Path("out/tables").glob("*.tex")
    }
    assert "col-split" in Path("out/figures/fig8.svg").read_text()
    assert "extrapolated" in Path("out/figures/fig9b.svg").read_text()
    assert "it needs 2 GPUs" in Path("out/report.html").read_text()


@pytest.mark.parametrize(
    "in_single, parts, reordering",
    [
        ({}, "does not hold", "does not hold"),
        ({"ele-mod-17": 90}, "holds", "holds"),
        ({"ele-mod-17": 110}, "holds", "does not hold"),
    ],
)
def test_the_remarks_on_single_precision_are_judged_by_the_counts(in_single, parts, reordering):
    def counts(row, _):
        is_single = row["precision"] == "single"
        return {"iterations": in_single.get(row["scheme"], 100) if is_single else 100}

    paper("--device", "cpu", "--only", "precision")
    assert {"precision-update", "precision-pivot", "precision-error"} <= {
        path.stem for path in Path("out/figures").glob("*.svg")
    }
    change("precision-pivots-1", counts)
    change("precision-pivots-2", counts)
    output = run("bu-bench", "plot", "out").stdout
    assert (verdict(output, "counts part"), verdict(output, "eq. (17)")) == (parts, reordering)


def test_the_inverse_takes_a_second_gpu_where_there_is_one():
    paper("--only", "inverse-gpus", env=GPU_MACHINE | {"BU_EMULATOR_DEVICES": "1"})
    assert "it needs 2 GPUs" in Path("out/report.html").read_text()
    paper("--only", "inverse-gpus", "--overwrite", env=GPU_MACHINE)
    rows = read_csv("out/inverse-gpus-1/results.csv")
    assert {(row["device"], row["status"]) for row in rows} == {("cuda:0,cuda:1", "pivot-limit")}


def test_ranks_are_started_by_the_command():
    done = paper("--only", "ranks")
    if "needs a build with MPI" in done.stderr:
        pytest.skip("built without MPI")
    if facts(Path("out/machine.txt").read_text())["usable cores"] == "1":
        pytest.skip("one core")
    alone, pair = (read_csv(f"out/ranks-{k}/results.csv") for k in (1, 2))
    assert {row["ranks"] for row in alone} == {"1"} and {row["ranks"] for row in pair} == {"2"}
    assert [row["iterations"] for row in alone] == [row["iterations"] for row in pair]
    assert re.search(r"by MPI ranks .* on \d+ ", done.stdout)


@pytest.mark.parametrize(
    "ratio, wanted", [(1.2, "holds"), (1.05, "does not hold"), (1.1305, "cannot tell")]
)
def test_a_verdict_follows_the_data(ratio, wanted):
    paper("--only", "table9")
    change(
        "random-1",
        lambda row, noise: {
            "m": 2000 + int(row["m"]),
            "update_s": noise * (ratio if row["scheme"] == "col-wise" else 1),
        },
    )
    assert verdict(run("bu-bench", "plot", "out").stdout, "over ele-pro's") == wanted


def test_the_gpu_items_work_and_take_no_time_from_the_emulator():
    output = paper("--device", "cuda", "--only", "gpus,gpu-share,five-gpu", env=EMULATOR).stdout
    assert output.count("not timed") == output.count("cannot tell") == 6
    for part, seconds in (("tableau-cpu", 20), ("tableau-gpu", 1), ("tableau-gpus", 0.9)):
        change(f"{part}-1", lambda row, noise, s=seconds: {"setup_s": 0, "solve_s": s * noise})
    change(
        "gpu-share-1",
        lambda row, noise: {
            "setup_s": 0,
            "solve_s": noise * (1 if "=0.7" in row["variant"] else 2),
        },
    )
    output = run("bu-bench", "plot", "out").stdout
    assert verdict(output, "thread over one GPU") == verdict(output, "best share") == "holds"
    assert verdict(output, "one GPU over two") == "does not hold"
    assert Path("out/figures/lalami-speed-up.svg").exists()


def made_up_times(experiment, seconds):
    for path in Path("out").glob(f"{experiment}-*/"):
        change(path.name, lambda row, noise: {"setup_s": 0, "solve_s": noise * seconds(row)})
    return run("bu-bench", "plot", "out").stdout


def test_few_cores_can_refute_an_efficiency_and_not_confirm_it():
    paper("--only", "threads", "--device", "cpu")
    if not 1 < max(int(row["threads"]) for row in read_csv("out/threads-1/results.csv")) < 32:
        pytest.skip("one core, or the paper's 32")
    for power, wanted in ((1, "cannot tell"), (0, "does not hold")):
        output = made_up_times("threads", lambda row, p=power: 1 / int(row["threads"]) ** p)
        assert verdict(output, "by threads") == wanted
    change("threads-1", lambda row, _: {"core_wait": 0.4 if row["threads"] != "1" else 0})
    output = run("bu-bench", "plot", "out").stdout
    assert verdict(output, "by threads") == "cannot tell: a run was on busy cores"


def test_the_best_share_is_judged_against_size():
    paper("--device", "cuda", "--only", "share-sizes", env=EMULATOR)
    for lucky, wanted in (("64", "holds"), ("40", "does not hold")):
        output = made_up_times(
            "share-sizes",
            lambda row, m=lucky: 1 if row["m"] == m and "=0.7" in row["variant"] else 2,
        )
        assert verdict(output, "largest size over smallest") == wanted
    assert Path("out/figures/mamalis-fig2.svg").exists()


def test_ranks_are_judged_with_and_without_a_gpu():
    done = paper("--device", "cuda", "--only", "hybrid,ranks", "--netlib", SAMPLES, env=EMULATOR)
    if "needs a build with MPI" in done.stderr:
        pytest.skip("built without MPI")
    for gain, wanted in ((2, "holds"), (0.5, "does not hold")):
        output = made_up_times("hybrid", lambda row, g=gain: g if row["device"] == "cpu" else 1)
        assert verdict(output, "without the GPU over with it") == wanted
    assert Path("out/figures/mamalis-table6.svg").exists()


def test_netlib_items_say_where_to_get_the_files():
    assert "quickstart netlib" in paper("--only", "fig10").stderr


def test_full_estimates_first_and_resume_needs_the_same_run():
    assert "takes roughly" in paper("--only", "fig8", "--full").stderr
    before = Path("out/blocks-1/results.csv").read_text()
    paper("--only", "fig8", "--full", "--resume")
    assert "different configuration" in paper("--only", "fig8", "--resume", code=2).stderr
    assert "already holds" in paper("--only", "fig8", code=2).stderr
    assert Path("out/blocks-1/results.csv").read_text() == before


@pytest.mark.parametrize(
    "text, cause",
    [
        ("format: 1\nexperiment: blocks\nquik: --m 9\n", "line 3"),
        ("format: 1\nexperiment: blocks\n\nquick: --mm 9\n", "line 4"),
        ("format: 2\n", "later bu"),
    ],
)
def test_bad_definitions_name_their_line(text, cause):
    Path("bad.txt").write_text(text)
    assert cause in run("bu-bench", "paper", "--experiments", "bad.txt", code=2).stderr
    assert "fig9" in run("bu-bench", "paper", "--only", "figg9", code=2).stderr
