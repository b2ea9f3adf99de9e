"""The conformance suite on the emulator, and the proof that it can fail."""

from pathlib import Path

import pytest
from programs import BUILD, EMULATOR, HOST_FACTORS, INVERSES, SANITIZED, needs_emulator, run, sweep

pytestmark = needs_emulator


def check(*flags, code=0, **variables):
    done = run("bu-bench", "check", "--device", "cuda", *flags, code=code, env=EMULATOR | variables)
    return done.stdout + done.stderr


def test_every_scheme_conforms():
    assert f"{len(INVERSES) + 2} passed, 0 failed, {len(HOST_FACTORS)} skipped" in check()


@pytest.mark.parametrize("order, block", [("forward", 32), ("reverse", 672), ("shuffled", 100)])
def test_no_order_or_block_size_changes_a_result(order, block):
    assert "4 passed" in check(
        "--scheme", "col-wise,ele-mod,ele-pro", "--block-size", block, BU_EMULATOR_ORDER=order
    )


BROKEN = ["--plugin", BUILD / "lib/libbroken-schemes.so", "--scheme", "broken"]


def test_the_broken_plugin_passes_without_a_fault():
    assert "2 passed" in check(*BROKEN)


@pytest.mark.parametrize(
    "fault",
    [
        "no-barrier",
        "split-barrier",
        "in-place",
        "off-by-one",
        "host-read",
        "host-pointer",
        "early-read",
        "fresh-memory",
        "large-block",
        "leading-dimension",
        "overlap",
    ],
)
def test_each_fault_is_caught(fault):
    if fault == "off-by-one" and not SANITIZED:
        pytest.skip("a write past the end is for ASan to catch")
    output = check(*BROKEN, code=None, FAULT=fault)
    assert "2 passed" not in output
    assert any(sign in output for sign in ("FAILED", "emulator:", "AddressSanitizer"))


def test_no_timing_is_reported_and_auto_never_picks_it():
    rows = sweep(
        "--device cuda --scheme col-wise --m 20,6145 --n 9 --reps 1 --no-plots", env=EMULATOR
    )
    assert rows[0]["status"] == "optimal" and "emulated" in rows[0]["device"]
    assert not any(value for key, value in rows[0].items() if key.endswith(("_s", "gflops")))
    assert rows[1]["status"] == "skipped" and "shared memory" in rows[1]["reason"]
    (row,) = sweep("--device auto --m 20 --reps 1 --no-plots", out="auto", env=EMULATOR)
    assert row["device"] == "cpu"


def test_the_profilers_child_gets_every_option(tmp_path):
    spy = tmp_path / "nvprof"
    spy.write_text('#!/bin/sh\necho "$@" >>words.txt\nexit 1\n')
    spy.chmod(0o755)
    flags = "profile --device cuda --m 30 --method revised --pricing devex --delay 3 --reps 1"
    run("bu-bench", *flags.split(), env=EMULATOR | {"PATH": f"{tmp_path}:/usr/bin:/bin"})
    assert {"--pricing=devex", "--delay=3", "--m=30"} <= set(Path("words.txt").read_text().split())
