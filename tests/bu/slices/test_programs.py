"""An inverse on several emulated devices, in each program."""

import pytest
from programs import EMULATOR, generate, glpsol, run, solve, sweep

QUICK = "--scheme ele-pro,delayed --m 40 --reps 1 --no-plots"


@pytest.mark.parametrize("devices", ["cuda:0,cuda:1", "cpu,cuda"])
def test_every_method_takes_the_pivots_of_one_device_and_reports_no_time(devices):
    flags = f"{QUICK} --method minimal,glpk,replay,revised"
    rows = sweep(f"{flags} --device {devices}", env=EMULATOR)
    for row, alone in zip(rows, sweep(flags, out="alone"), strict=True):
        assert (row["status"], row["iterations"]) == (alone["status"], alone["iterations"])
        assert "emulated" in row["device"] and not row["update_s"]
        assert float(row["transfer_bytes"]) > 40 and not alone["transfer_bytes"]
        assert bool(row["gpu_share"]) == ("cpu" in devices)


def test_the_share_is_an_axis():
    rows = sweep(f"{QUICK} --device cpu,cuda --gpu-share 0,0.25,1", env=EMULATOR)
    assert [row["gpu_share"] for row in rows] == ["0", "0.25", "1"] * 2
    assert [bool(row["launches"]) for row in rows] == [False, True, True] * 2


def test_slices_conform():
    flags = "check --device cuda:0,cpu,cuda:1 --precision double,single --gpu-share 0.3"
    assert "6 passed, 0 failed, 0 skipped" in run("bu-bench", *flags.split(), env=EMULATOR).stdout


def test_the_solvers_name_the_devices():
    flags = ["--scheme", "delayed", "--device", "cpu,cuda", generate("planted", 30, 30)]
    output, objective = glpsol("bu-glpsol", *flags, env=EMULATOR)
    answer = solve(*flags, env=EMULATOR)
    assert "device cpu,emulated-cuda," in output and answer["device"] == "cpu,emulated-cuda"
    assert abs(float(answer["objective"])) == pytest.approx(abs(objective))


@pytest.mark.parametrize("program", ["bu-bench --problem", "bu-glpsol", "bu-solve"])
def test_a_scheme_for_one_device_refuses_a_list(program):
    flags = [generate("signed", 5, 5), "--scheme", "active", "--device", "cpu,cpu"]
    assert "active runs on one device" in run(*program.split(), *flags, code=2).stderr
