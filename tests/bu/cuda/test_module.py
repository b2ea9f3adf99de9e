"""The real module, as far as it can be tested without a GPU."""

import re

import pytest
from programs import BUILD, run

PTXAS = BUILD / "share/bu/ptxas.txt"
needs_toolkit = pytest.mark.skipif(not PTXAS.exists(), reason="built without the CUDA toolkit")


@pytest.mark.parametrize(
    "variables, cause",
    [
        ({"CUDA_VISIBLE_DEVICES": ""}, "driver|GPU|module"),
        ({"BU_CUDA_MODULE": "absent.so"}, "absent.so"),
    ],
)
def test_without_a_gpu_cuda_fails_and_auto_says_so(variables, cause):
    flags = ["--m", 9, "--no-plots", "--device"]
    assert re.search(cause, run("bu-bench", *flags, "cuda", env=variables, code=1).stderr)
    assert "chose the CPU" in run("bu-bench", *flags, "auto", env=variables).stderr


@needs_toolkit
def test_no_kernel_spills_registers():
    spills = re.findall(r"(\d+) bytes spill", PTXAS.read_text())
    assert spills and set(spills) == {"0"}


@needs_toolkit
def test_a_profile_gives_the_kernels_occupancy():
    output = run(
        "bu-bench", *"profile --device cpu --scheme ele-pro --m 50 --reps 1".split()
    ).stdout
    assert re.search(r"rank1_kernel +sm_\d+ +512 +\d+ .* 100%", output)
