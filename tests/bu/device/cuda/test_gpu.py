"""The conformance suite on a real GPU."""

import pytest
from programs import run


def test_every_scheme_conforms():
    devices = run("bu-bench", "--list").stdout.split("Devices:")[1]
    if "no GPU" in devices:
        pytest.skip(devices.splitlines()[-1])
    assert " 0 failed" in run("bu-bench", "check", "--device", "cuda").stdout
