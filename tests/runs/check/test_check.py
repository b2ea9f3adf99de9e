"""The conformance suite on the CPU, and plugins."""

from pathlib import Path

import pytest
from programs import BUILD, IN_SINGLE, INVERSES, PAPER, ROOT, SAMPLES, SCHEMES, glpsol, run, sweep

WRONG = BUILD / "lib/libwrong-scheme.so"


@pytest.mark.parametrize("kernels", ["portable", "avx2", "avx512"])
def test_every_scheme_conforms_on_one_to_three_threads(kernels):
    flags = f"check --device cpu --kernels {kernels} --threads 1:3 --precision double,single"
    done = run("bu-bench", *flags.split(), code=None)
    if done.returncode == 2 and kernels != "portable" and "this CPU" in done.stderr:
        pytest.skip(done.stderr)
    assert done.returncode == 0, done.stdout + done.stderr
    assert f"{3 * (len(SCHEMES) + len(IN_SINGLE) + 2)} passed, 0 failed, 0 skipped" in done.stdout


@pytest.mark.parametrize("size", [1, 3, 200])
def test_any_delay_and_strip_width_conforms(size):
    flags = "check --device cpu --scheme col-wise,col-split,delayed,active".split()
    assert "5 passed" in run("bu-bench", *flags, "--delay", size, "--block-size", size).stdout


@pytest.mark.parametrize("name", ["my-scheme", "my-factors", "coin"])
def test_a_plugin_works_in_every_program(name):
    plugin = BUILD / f"lib/lib{name}.so"
    if name == "coin" and not plugin.exists():
        pytest.skip("built without CoinUtils")
    run("bu-bench", "check", "--device", "cpu", "--plugin", plugin, "--scheme", name)
    ours, theirs = sweep(f"--scheme {name},ele-pro --m 50 --reps 1 --no-plots --plugin", plugin)
    assert ours["iterations"] == theirs["iterations"] and not ours["reason"]
    flags = [
        "--device",
        "cpu",
        "--plugin",
        plugin,
        "--scheme",
        name,
        SAMPLES / "clean-free.mps",
    ]
    output, objective = glpsol("bu-glpsol", *flags)
    assert f"scheme {name}" in output and objective == -26
    assert "objective: -26\n" in run("bu-solve", *flags).stdout


def test_a_subtly_wrong_plugin_is_rejected_and_flagged():
    done = run(
        "bu-bench", "check", "--device", "cpu", "--plugin", WRONG, "--scheme", "wrong", code=1
    )
    assert "FAILED" in done.stdout
    (row,) = sweep("--scheme wrong --m 100 --pivots 20 --reps 1 --no-plots --plugin", WRONG)
    assert "suspect residual" in row["reason"]


def test_a_plugin_that_takes_the_last_solve_for_the_entering_one_is_rejected():
    text = (ROOT / "examples/plugin/my-factors.c").read_text()
    Path("bad.c").write_text(text.replace("pivot->alpha->values[k]", "s->work[s->pivot_row[k]]"))
    includes = [f"-I{ROOT}/{folder}/include" for folder in ("base", "bu")]
    run("cc", "-shared", "-fPIC", *includes, "bad.c", "-o", "bad.so", f"-L{BUILD}/lib", "-lbu")
    flags = "check --device cpu --plugin ./bad.so --scheme my-factors"
    assert "is off by" in run("bu-bench", *flags.split(), code=1).stdout


def test_a_library_that_is_no_plugin_is_refused():
    assert (
        "bu_plugin" in run("bu-bench", "--list", "--plugin", BUILD / "lib/libbu.so", code=2).stderr
    )


def test_the_groups_divide_the_schemes():
    groups = {"paper": PAPER, "inverses": INVERSES, "factors": set(SCHEMES) - set(INVERSES)}
    for group, members in groups.items():
        rows = sweep(f"--scheme {group} --m 9 --reps 1 --no-plots", out=group)
        assert sorted(row["scheme"] for row in rows) == sorted(members)
