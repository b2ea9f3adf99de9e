"""A wheel, built from the checkout, in a fresh environment."""

import re
import sys
from pathlib import Path

import pytest
from programs import ROOT, SAMPLES, SANITIZED, facts, run

pytestmark = pytest.mark.skipif(SANITIZED, reason="the same as without the sanitizers")


def test_the_wheel_works_with_only_its_own_libraries(monkeypatch):
    monkeypatch.delenv("PYTHONPATH")
    monkeypatch.delenv("BU_LIBRARY_DIR")
    run(sys.executable, "-m", "venv", "fresh")
    run("fresh/bin/pip", "wheel", "--no-deps", ROOT)
    (wheel,) = Path().glob("bu_lp-*.whl")
    run("fresh/bin/pip", "install", wheel)
    script = "import bu; found = bu.linprog([-1], [[2]], [6]).fun, bu.Basis(2, 'qr').row(1)"
    script += "; print(*found, bu.__version__)"
    version = run("bu-solve", "--version").stdout.split()[1]
    assert run("fresh/bin/python", "-c", script).stdout == f"-3.0 [0. 1.] {version}\n"

    command = Path("fresh/bin/bu-solve").resolve()
    assert facts(run(command, SAMPLES / "gzipped.mps.gz").stdout)["objective"] == "-26"
    assert run(command, "absent.mps", code=2).stderr.startswith("bu-solve: absent.mps")

    (package,) = Path("fresh").glob("lib/*/site-packages/bu")
    binaries = [*package.glob("lib/*"), *package.glob("bin/*")]
    needed = re.findall(r"Name: GLIBC_2\.(\d+)", run("readelf", "-V", *binaries).stdout)
    assert max(map(int, needed)) <= int(re.findall(r"-manylinux_2_(\d+)_", wheel.name)[0])

    (library,) = Path("fresh").glob("lib/*/site-packages/bu/lib/libbu-solve.so")
    loaded = dict(re.findall(r"lib([\w-]+)\.so\S* => (\S+)", run("ldd", library).stdout))
    assert {name for name, path in loaded.items() if "site-packages/bu" not in path} <= {
        "c",
        "m",
        "gcc_s",
    }
    assert b"glp_" not in library.read_bytes() + Path(loaded["bu"]).read_bytes()
