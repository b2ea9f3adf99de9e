"""The installed tree and the package, away from the checkout."""

import os
import re
import shutil
from pathlib import Path

import pytest
from programs import BUILD, ROOT, SANITIZED, run

pytestmark = pytest.mark.skipif(SANITIZED, reason="users' programs lack the sanitizers' run time")


@pytest.fixture(params=["moved", "package"], scope="module")
def prefix(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp(request.param)
    if request.param == "moved":
        run("cmake", "--install", BUILD, "--prefix", folder / "first")
        return (folder / "first").rename(folder / "second")
    if not shutil.which("dpkg-deb"):
        pytest.skip("no dpkg-deb")
    run("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", folder)
    run("dpkg-deb", "--extract", *folder.glob("bu_*.deb"), folder / "root")
    return folder / "root/usr"


def test_the_commands_of_the_plugin_how_to(prefix):
    (script,) = re.findall(r"```sh\n(.*?)```", (ROOT / "docs/plugins.md").read_text(), re.S)
    paths = {
        "PATH": f"{prefix}/bin:{os.environ['PATH']}",
        "PKG_CONFIG_PATH": f"{prefix}/lib/pkgconfig",
    }
    output = run("bash", "-e", "-c", script, env=paths).stdout
    assert "2 passed" in output and "eliminate" in output and "bu: scheme my-scheme" in output
    assert Path("mine/figures/update.png").exists()
    assert "status: optimal" in run(prefix / "bin/bu-solve", "model.mps").stdout
    assert "quickstart netlib" in run(prefix / "bin/bu-bench", "paper", "--only", "fig10").stderr


def test_programs_build_with_find_package(prefix):
    run("cmake", "-S", prefix / "share/doc/bu/examples", "-B", "b", f"-DCMAKE_PREFIX_PATH={prefix}")
    run("cmake", "--build", "b")
    assert run(Path("b/basis").resolve()).stdout == "x = (2, 3)\n"
    assert run(Path("b/solve").resolve()).stdout == "14 at (3, 1), with duals (2, 1)\n"
    assert run(Path("b/cuts").resolve()).stdout.startswith("5 after ")


def test_only_the_interface_is_exported(prefix):
    headers = "".join(path.read_text() for path in prefix.glob("include/bu/*.h"))
    for library in ("libbu.so", "libbu-solve.so"):
        path = prefix / "lib" / library
        flags = "--dynamic --defined-only --format=just-symbols".split()
        symbols = run("nm", *flags, path).stdout.split()
        public = [symbol for symbol in symbols if not symbol.endswith("BU_PRIVATE")]
        assert public and all(symbol.startswith("bu_") for symbol in public)
        assert all(re.search(rf"\b{symbol}\(", headers) for symbol in public)
        dynamic = run("readelf", "--dynamic", path).stdout
        assert f"soname: [{library}.0]" in dynamic and str(BUILD) not in dynamic
    assert not list(prefix.rglob("*emula*"))
    assert {
        "bu-bench.1",
        "bu-bench-paper.1",
        "bu-bench-merge.1",
        "bu-gen.1",
        "bu-glpsol.1",
        "bu-solve.1",
    } <= set(os.listdir(prefix / "share/man/man1"))
