import random
from pathlib import Path

import pytest
from programs import generate, read_csv, run, sweep, write_csv


def timings(folder, factor, noise, **changes):
    """Made-up times around `factor`, in the rows of a real sweep."""
    rows = sweep("--m 20 --reps 5 --no-plots", out=folder)
    generator = random.Random(folder)
    for row in rows:
        seconds = factor * (1 + noise * generator.uniform(-1, 1))
        row |= {"update_s": seconds, "solve_s": seconds, "copy_s": 1, "core_wait": 0, **changes}
    write_csv(f"{folder}/results.csv", rows)
    return folder


def compare(a, b, code=0):
    return run("bu-bench", "compare", a, b, "--fail-on-regression", code=code)


def test_a_sure_difference_is_named_and_noise_is_not():
    timings("a", 1, 0.01)
    assert "regression" in compare("a", timings("slow", 1.5, 0.01), code=1).stdout
    assert "2 slower," in compare("a", timings("a-little", 1.06, 0.001)).stdout
    assert "2 faster" in compare("slow", "a").stdout
    assert "2 too noisy" in compare("a", timings("noisy", 1.2, 0.8)).stdout
    assert "2 too noisy" in compare("a", timings("slow-day", 1.5, 0.01, copy_s=1.5)).stdout
    assert (
        "a different answer" in compare("a", timings("wrong", 1, 0.01, objective=7), code=1).stdout
    )


@pytest.mark.parametrize(
    ("before", "after", "finding"),
    [
        (1e-9, 9e-9, "a different answer"),
        (0, 1e-12, "a different answer"),
        (1e10, 1e10 + 82, "a different answer"),
        (5, "", "a different answer"),
        (0, -2e-17, "both may be zero"),
        (1 / 3, 0.3333333333, None),
    ],
)
def test_one_repeat_with_another_optimum_is_seen_in_any_unit(before, after, finding):
    rows = read_csv(timings("a", 1, 0.01, objective=before) + "/results.csv")
    rows[-1]["objective"] = after
    write_csv("b/results.csv", rows)
    output = compare("a", "b", code=int(finding == "a different answer")).stdout
    assert finding in output if finding else "objective" not in output


@pytest.mark.parametrize("repeats", [1, 2])
def test_few_repeats_show_a_great_difference_and_no_small_one(repeats):
    def first_repeats(folder, factor):
        rows = read_csv(timings(folder, factor, 0.2) + "/results.csv")
        write_csv(f"{folder}/results.csv", [row for row in rows if int(row["rep"]) <= repeats])
        return folder

    first_repeats("a", 20)
    assert "2 slower by more" in compare("a", first_repeats("slow", 1000), code=1).stdout
    assert "2 too noisy" in compare("a", first_repeats("same", 22)).stdout


@pytest.mark.parametrize(
    ("before", "after", "finding"),
    [
        ("optimal", "time-limit", "no longer finishes"),
        ("optimal", "pivot-limit", "no longer finishes"),
        ("pivot-limit", "time-limit", "no longer reaches its pivots"),
        ("optimal", "failed", "no longer runs"),
        ("optimal", "unbounded", "a different answer"),
    ],
)
def test_a_lost_result_is_a_regression(before, after, finding):
    timings("a", 1, 0.01, status=before)
    assert finding in compare("a", timings("b", 1, 0.01, status=after), code=1).stdout
    compare("b", "a", code=int(after == "unbounded"))


def test_set_up_counts_only_in_a_whole_solve():
    for status, code in (("pivot-limit", 0), ("optimal", 1)):
        timings(f"{status}-a", 1, 0.01, status=status, solve_s=1.5, setup_s=0.5)
        timings(f"{status}-b", 1, 0.01, status=status, solve_s=9, setup_s=8)
        compare(f"{status}-a", f"{status}-b", code=code)


def test_another_machine_gets_a_warning():
    timings("a", 1, 0.01)
    assert not compare("a", timings("b", 1, 0.01)).stderr
    path = Path("b/machine.txt")
    path.write_text(path.read_text().replace("\ncpu: ", "\ncpu: Another "))
    assert "machines differ" in compare("a", "b").stderr


def test_a_csv_that_a_spreadsheet_has_saved_gives_the_same_result():
    rows = sweep("--scheme ele-pro,ger --m 20,30 --no-plots")
    wanted = compare("out", "out").stdout
    moved = [{key: row[key].replace(".", ",") for key in reversed(row)} for row in rows]
    for encoding, delimiter in (("utf-8-sig", ";"), ("utf-16", "\t"), ("utf-8", ",")):
        write_csv("saved/results.csv", moved, delimiter=delimiter, encoding=encoding)
        assert compare("out", "saved").stdout == wanted


def test_a_broken_csv_is_refused_with_its_cause():
    rows = sweep("--m 20 --no-plots")
    write_csv("text/results.csv", [rows[0], rows[1] | {"update_s": "fast"}])
    message = compare("out", "text", code=2).stderr
    assert "line 3" in message and "update_s" in message
    write_csv(
        "less/results.csv", [{key: value for key, value in rows[0].items() if key != "solve_s"}]
    )
    assert "solve_s" in compare("out", "less", code=2).stderr


def test_a_regression_on_busy_cores_cannot_be_told():
    timings("a", 1, 0.01)
    output = compare("a", timings("b", 3, 0.01, core_wait=0.4)).stdout
    assert "cannot tell" in output and "busy cores" in output


def test_a_file_is_found_again_though_another_shared_its_name():
    for folder, m in (("one", 20), ("two", 21)):
        Path(folder).mkdir()
        generate("planted", m, m, f"{folder}/model.mps")
    sweep("--problem one/model.mps --problem two/model.mps --no-plots", out="a")
    sweep("--problem two/model.mps --no-plots", out="b")
    assert "1 cells only in A, 0 only in B" in run("bu-bench", "compare", "a", "b").stdout
    assert "0 cells only in A, 1 only in B" in run("bu-bench", "compare", "b", "a").stdout
