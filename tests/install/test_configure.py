"""The build, on systems other than the one that it was written on."""

import re
from pathlib import Path

import pytest
from programs import BUILD, ROOT, SANITIZED, run

pytestmark = pytest.mark.skipif(SANITIZED, reason="the same as without the sanitizers")


def configure(*flags, **options):
    return run("cmake", "-S", ROOT, "-B", "b", "-G", "Ninja", "-DBU_MPI=OFF", *flags, **options)


def test_no_built_file_searches_the_current_folder():
    files = [*BUILD.glob("bin/*"), *BUILD.glob("lib/libbu*.so"), *BUILD.glob("lib/bu/*.so")]
    paths = re.findall(r"R(?:UN)?PATH.*\[(.*)\]", run("readelf", "--dynamic", *files).stdout)
    assert len(paths) >= 6
    assert all(entry.startswith(("/", "$ORIGIN")) for path in paths for entry in path.split(":"))


def test_an_unusable_nvcc_is_explained_and_left_out(monkeypatch):
    Path("nvcc").write_text("#!/bin/sh\necho 'unsupported GNU version' >&2\nexit 1\n")
    Path("nvcc").chmod(0o755)
    monkeypatch.setenv("PATH", str(Path.cwd()), prepend=":")
    for name in ("CUDACXX", "CUDAToolkit_ROOT"):
        monkeypatch.delenv(name, raising=False)
    warning = configure().stderr
    assert "Leaving out the CUDA device" in warning and "unsupported GNU version" in warning
    assert "bu/device/cuda/" not in Path("b/build.ninja").read_text()


def test_an_openblas_that_includes_lapacke_needs_no_other():
    Path("blas.c").write_text("void LAPACKE_dgetrf_work(void) {}\n")
    run("cc", "-shared", "-fPIC", "blas.c", "-o", "libopenblas.so")
    configure("-DBU_CUDA=OFF", f"-DOPENBLAS_LIBRARY={Path.cwd()}/libopenblas.so")
    assert "liblapacke" not in Path("b/build.ninja").read_text()
