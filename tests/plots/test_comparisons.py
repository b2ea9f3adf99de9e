"""The baseline's table and the figures that compare schemes, from made-up times."""

import re
from pathlib import Path

import pytest
from programs import read_csv, run, sweep, write_csv

SECONDS = {"eta": {"20": 1, "30": 2}, "qr": {"20": 2, "30": 16}, "ger": {"20": 0.5, "30": 1}}


def made_up(seconds=SECONDS, **changes):
    flags = f"--method replay --m 20,30 --scheme {','.join(seconds)} --no-plots --overwrite"
    rows = sweep(flags)
    for row in rows:
        time = seconds[row["scheme"]][row["m"]] * (0.98 + 0.01 * int(row["rep"]))
        row |= {"solve_s": time, "setup_s": 0, "core_wait": 0, **changes}
    write_csv("out/results.csv", rows)
    return rows


def baseline(name="eta"):
    output = run("bu-bench", "plot", "out", "--baseline", name).stdout
    return output, {row["problem"]: row for row in read_csv("out/tables/baseline.csv")}


def test_the_table_has_ratios_intervals_and_geometric_means():
    made_up()
    output, table = baseline()
    assert [float(row["qr"]) for row in table.values()] == pytest.approx([2, 8, 4, 2])
    mean = table["geometric mean"]
    assert 3.9 < float(mean["qr low"]) < 4 < float(mean["qr high"]) < 4.1
    assert re.search(r"geometric mean +4\.00 +3\.9\d to 4\.0\d +0\.50 ", output)
    assert "geometric mean &  &  &  & 4.00 &" in Path("out/tables/baseline.tex").read_text()
    assert "geometric mean" in Path("out/report.html").read_text()


def test_a_failed_cell_stays_out_of_the_mean():
    rows = made_up()
    for row in rows:
        row["status"] = "failed" if (row["scheme"], row["m"]) == ("qr", "30") else row["status"]
    write_csv("out/results.csv", rows)
    output, table = baseline()
    assert "failed" in output and table["problems in the mean"]["qr"] == "1"
    assert float(table["geometric mean"]["qr"]) == pytest.approx(2)


def test_busy_cores_get_no_interval():
    made_up(core_wait=0.4)
    output, table = baseline()
    assert "busy cores" in output and table["geometric mean"]["qr low"] == ""


def test_a_baseline_that_is_not_in_the_sweep_is_refused_before_it_runs():
    done = run("bu-bench", "--m", 20, "--baseline", "qr", "--out", "out", code=2)
    assert "--baseline 'qr'" in done.stderr and not Path("out").exists()


def series_of(name):
    text = Path(f"out/figures/{name}.dat").read_text()
    blocks = re.findall(r"# series \d+: (.*)\n([^#]*)", text)
    return {
        label: [tuple(map(float, line.split()[:2])) for line in lines.strip().splitlines()]
        for label, lines in blocks
    }


def test_the_profile_has_a_step_at_each_ratio_and_ends_with_the_data():
    made_up()
    run("bu-bench", "plot", "out")
    steps = series_of("field-profile")
    assert steps["qr"] == [(1, 0), (4, 0.5), (16, 1)] and steps["ger"] == [(1, 1), (16, 1)]
    script = Path("out/figures/field-profile.gp").read_text()
    assert "with steps" in script
    assert 16 < float(re.search(r"xrange \[.*:(.*)\]", script)[1]) < 17


def test_every_series_differs_without_colour_and_the_profile_has_at_most_eight():
    rows = made_up({"eta": SECONDS["eta"]})
    names = [f"plugin-{i}" for i in range(20)]
    write_csv("out/results.csv", [row | {"scheme": name} for name in names for row in rows])
    run("bu-bench", "plot", "out")
    script = Path("out/figures/solve.gp").read_text()
    assert len(set(re.findall(r'points pt (\S+) .* title "plugin', script))) == len(names)
    assert len(series_of("field-profile")) == 8 and len(series_of("field-profile-all")) == 20


def test_what_holds_for_all_points_is_in_the_caption_and_the_last_size_has_a_label():
    sweep("--scheme eta,qr --set period=9 --m 30,70,130 --pivots 3 --reps 1")
    script = Path("out/figures/solve.gp").read_text()
    assert re.findall(r' title "(.*?)"[,\n]', script.split("plot \\")[1])[:2] == ["eta", "qr"]
    assert "keyentry" not in script and "All have period=9" in script and "Every run" in script
    assert re.search(r'set xtics \(.*"130" 1\.30*e\+02\)', script)
