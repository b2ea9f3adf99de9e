"""Each test runs in a folder of its own. A file whose tests all skip is a skip to CTest too."""

import pytest


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("BU_SCHEME", "BU_DEVICE", "BU_KERNELS", "BU_CUDA_MODULE"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("BU_NETLIB_DIR", str(tmp_path / "netlib"))


def pytest_sessionfinish(session, exitstatus):
    outcomes = session.config.pluginmanager.get_plugin("terminalreporter").stats
    if exitstatus == 0 and "passed" not in outcomes:
        session.exitstatus = 77
