"""The real module, as far as it can be tested without a GPU."""

import re
import shutil
from collections import Counter
from functools import cache
from pathlib import Path

import pytest
from programs import BUILD, run

PTXAS = BUILD / "share/bu/ptxas.txt"
PTXAS_SINGLE = BUILD / "share/bu/ptxas-single.txt"
MODULE = BUILD / "lib/bu/libbu-cuda.so"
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
    spills = re.findall(r"(\d+) bytes spill", PTXAS.read_text() + PTXAS_SINGLE.read_text())
    assert spills and set(spills) == {"0"}


@needs_toolkit
def test_a_profile_gives_the_kernels_occupancy():
    output = run(
        "bu-bench", *"profile --device cpu --scheme ele-pro --m 50 --reps 1".split()
    ).stdout
    assert re.search(r"rank1_kernel +sm_\d+ +512 +\d+ .* 100%", output)


@needs_toolkit
def test_the_built_module_finds_its_libraries_by_itself():
    paths = re.search(r"runpath: \[(.*)\]", run("readelf", "--dynamic", MODULE).stdout)[1]
    for library in ("libcublas.so.*", "libcusolver.so.*"):
        assert any(any(Path(folder).glob(library)) for folder in paths.split(":"))


def loads_in_flight(code):
    """The most loads from memory that follow each other with no store or branch between."""
    pieces = re.split(r"\b(?:STG|ST|STS|BRA|BAR)\b", code)
    return max(len(re.findall(r"\b(?:LDG|LD)\b", piece)) for piece in pieces)


needs_disassembler = pytest.mark.skipif(
    not (PTXAS.exists() and shutil.which("cuobjdump") and shutil.which("nvdisasm")),
    reason="no CUDA toolkit, or no cuobjdump and nvdisasm",
)


@cache
def functions():
    return run("cuobjdump", "--dump-sass", MODULE).stdout.split("Function : ")[1:]


def machine_code(name):
    """That of a kernel, for each architecture and precision."""
    found = [code for code in functions() if re.match(rf"\S*\d{name}_kernelE", code)]
    assert found, name
    return found


@needs_disassembler
def test_no_kernel_in_single_precision_computes_in_double():
    single = [code for code in functions() if "_single" in code.split()[0]]
    assert {"rank1", "columns", "combine", "edit"} < {
        re.search(r"\d([a-z_]+1?)_kernelE", code)[1] for code in single
    }
    for code in single:
        assert not re.search(r"\bD(?:FMA|ADD|MUL|SETP)\b|\.F64", code), code.split()[0]


@needs_disassembler
def test_the_machine_code_loads_many_rows_before_it_stores():
    least = {"columns": 24, "wide_block_columns": 8, "combine": 8, "price": 8, "omega_fixed": 8}
    least["partial_columns"] = 8
    for name, loads in least.items():
        assert min(map(loads_in_flight, machine_code(name))) >= loads, name


@needs_disassembler
def test_the_machine_code_of_the_searches_spares_the_units_for_doubles():
    """Pricing has one multiply-add for each of a batch's eight entries, and compares doubles only
    to see whether a column may enter. The ratio test compares them only to form a ratio."""
    for code in machine_code("price"):
        count = Counter(re.findall(r"\bD(?:FMA|ADD|MUL|SETP|MNMX)\b", code))
        assert count.pop("DFMA") == 8 and count.total() <= 5, count
    for code in machine_code("ratio"):
        assert not re.search(r"\bD(?:SETP|MNMX)\b", code[code.index("BAR") : code.rindex("BAR")])
