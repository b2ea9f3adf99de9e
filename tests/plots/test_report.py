import html
import os
import resource
import shutil
import xml.etree.ElementTree as ElementTree
from pathlib import Path

import pytest
from programs import SAMPLES, SANITIZED, read_csv, run, sweep, write_csv


def svg_text(path):
    return " ".join(
        "".join(e.itertext()).strip()
        for e in ElementTree.parse(path).iter()
        if e.tag.endswith("text")
    )


def test_a_sweep_draws_itself_and_plot_draws_it_again():
    sweep("--scheme ele-pro,delayed --m 30,60 --reps 2")
    text = svg_text("out/figures/update.svg")
    assert all(
        part in text for part in ("ele-pro", "delayed", "one copy", "seconds", "Device: cpu")
    )
    assert Path("out/figures/update.png").read_bytes().startswith(b"\x89PNG")
    assert Path("out/figures/update.pdf").read_bytes().startswith(b"%PDF")
    page = Path("out/report.html").read_text()
    assert page.count("<img") == page.count('src="data:') == 3
    shutil.rmtree("out/figures")
    run("bu-bench", "plot", "out")
    assert Path("out/report.html").read_text() == page
    os.remove("out/figures/update.svg")
    run("gnuplot", "update.gp", cwd="out/figures")
    assert svg_text("out/figures/update.svg") == text


def test_without_gnuplot_the_csv_is_still_written():
    done = run("bu-bench", "--m", 20, "--out", "out", env={"PATH": "/nonexistent"})
    assert "gnuplot is not installed" in done.stderr and len(read_csv("out/results.csv")) == 3


def test_a_skipped_cell_is_marked_and_has_no_value():
    rows = sweep("--m 20,30 --reps 1 --no-plots")
    rows[1] |= {"status": "skipped", "reason": "no room", "update_s": "", "solve_s": ""}
    write_csv("out/results.csv", rows)
    run("bu-bench", "plot", "out")
    assert "skipped" in svg_text("out/figures/update.svg")
    assert "no room" in Path("out/report.html").read_text()


NAMES = {
    "a\"b'c": "a",
    "`touch hit`": "touch hit",
    "<script>x": r"\textless{}script\textgreater{}x",
    "a_b^c": r"a\_b",
    "100%d %s": r"100\%d \%s",
    "a,b;c": "a,b;c",
    "=1+1": "=1+1",
    " a b": "a b",
    "$(x)&{@y}\\n": r"\$(x)\&\{@y\}\textbackslash{}n",
}


@pytest.mark.parametrize("name", NAMES)
def test_users_text_stays_text(name):
    shutil.copy(SAMPLES / "clean-free.mps", f"{name}.mps")
    (row,) = sweep("--reps 1 --problem", f"{name}.mps", out=name)
    assert row["problem"] == ("'" + name if name[0] == "=" else name)
    run("bu-bench", "plot", name)
    assert name.strip() in svg_text(f"{name}/figures/solve.svg")
    page = Path(name, "report.html").read_text()
    assert name in html.unescape(page) and "<script" not in page
    assert NAMES[name] in Path(name, "tables/summary.tex").read_text()
    assert not list(Path().rglob("hit"))


@pytest.mark.skipif(SANITIZED, reason="the sanitizers take address space of their own")
def test_a_hundred_thousand_rows_fit_in_little_memory():
    (row,) = sweep("--m 20 --reps 1 --no-plots")
    write_csv(
        "out/results.csv",
        [row | {"m": 1 + i // 5, "n": 1 + i // 5, "rep": 1 + i % 5} for i in range(100_000)],
    )

    def limit():
        resource.setrlimit(resource.RLIMIT_DATA, (400 << 20, 400 << 20))

    options = {"preexec_fn": limit, "env": {"OMP_NUM_THREADS": "1", "PATH": "/nonexistent"}}
    assert "40000 too noisy" in run("bu-bench", "compare", "out", "out", **options).stdout
    run("bu-bench", "plot", "out", **options)
    assert len(Path("out/tables/summary.md").read_text().splitlines()) > 20_000
