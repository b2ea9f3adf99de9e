"""bu.Basis, against NumPy."""

import multiprocessing
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import scipy.sparse as sp
from programs import BUILD, SANITIZED, SCHEMES, read_csv, run

import bu

M = 12


def test_the_schemes_are_listed():
    assert sorted(bu.schemes()) == sorted(SCHEMES)


@pytest.mark.parametrize("scheme", [*SCHEMES, "my-scheme"])
def test_each_scheme_follows_the_updates(scheme):
    rng = np.random.default_rng(1)
    b, x = rng.normal(size=(M, M)), rng.normal(size=M)
    basis = bu.Basis(M, scheme, plugin=BUILD / "lib/libmy-scheme.so")
    for form in (np.asfortranarray, sp.csr_array, np.ndarray.tolist):
        basis.load(form(b))
        for k in range(0, M, 2):
            b[:, k] = rng.normal(size=M)
            basis.update(k, b[:, k])
        inverse = np.linalg.inv(b)
        assert basis.ftran(x) == pytest.approx(inverse @ x)
        assert basis.btran(x) == pytest.approx(x @ inverse)
        assert basis.row(3) == pytest.approx(inverse[3])
    assert basis.stats().updates == 18 and basis.stats().update_s > 0
    basis.clear_stats()
    assert basis.stats().updates == 0


@pytest.mark.parametrize("device", ["cpu", "cpu,cpu"])
def test_single_precision_gives_floats_as_doubles(device):
    basis = bu.Basis(2, "delayed", precision="single", device=device)
    basis.update(0, [3, 0])
    assert basis.ftran([1, 1]).tolist() == [float(np.float32(1 / 3)), 1]


def test_failures_name_their_cause_and_leave_the_basis():
    basis = bu.Basis(3, "forrest-tomlin")
    with pytest.raises(bu.SingularError) as singular:
        basis.load([[1, 0, 0], [0, 1, 0], [0, 0, 0]])
    assert singular.value.repairs == [(2, 2)]
    for leaving, column in (0, [0, 1, 0]), (3, [1, 1, 1]), (0, [1, 1]), (0, [np.nan, 0, 0]):
        with pytest.raises(ValueError):
            basis.update(leaving, column)
    assert basis.ftran([1, 2, 3]).tolist() == [1, 2, 3]
    with pytest.raises(ValueError, match="ele-pro"):
        bu.Basis(3, "ele-por")
    with pytest.raises(MemoryError, match="needs"):
        bu.Basis(10**7, "ele-pro")
    basis.close()
    with pytest.raises(ValueError, match="closed"):
        basis.row(0)


def test_a_recording_replays():
    with bu.Basis(M, record="notebook.trace") as basis:
        for k in range(5):
            basis.update(k, np.cos(np.arange(M) * (k + 1)))
    run("bu-bench", "--trace", "notebook.trace", "--scheme", "eta", "--reps", 1, "--out", "r")
    assert {row["iterations"] for row in read_csv("r/results.csv")} == {"5"}


@pytest.mark.skipif(SANITIZED, reason="ASan's own allocator may stay locked in a child")
@pytest.mark.parametrize(("scheme", "threads"), [("lu", 2), ("lu", 1), ("lu-dense", 2)])
def test_a_child_forked_while_another_thread_works_can_make_a_basis(scheme, threads):
    matrix = np.random.default_rng(1).normal(size=(150, 150))

    def load():
        with bu.Basis(len(matrix), scheme=scheme, device="cpu", threads=threads) as basis:
            basis.load(matrix)
            assert np.allclose(basis.ftran(matrix[:, 0]), np.eye(len(matrix))[0])

    def keep_loading():
        while not done.is_set():
            load()

    done = threading.Event()
    with ThreadPoolExecutor() as pool:
        worker = pool.submit(keep_loading)
        try:
            for _ in range(12):
                child = multiprocessing.get_context("fork").Process(target=load, daemon=True)
                child.start()
                child.join(30)
                child.kill()
                assert child.exitcode == 0
        finally:
            done.set()
        worker.result()


@pytest.mark.skipif(SANITIZED, reason="ASan needs terabytes of address space")
@pytest.mark.parametrize("megabytes", [150, 250, 400, 600])
def test_the_import_heeds_a_limit_on_the_address_space(megabytes):
    program = f"""
import re, resource, numpy, scipy.optimize, scipy.sparse
taken = 1024 * int(re.search(r"VmSize:\\s*(\\d+)", open("/proc/self/status").read())[1])
resource.setrlimit(resource.RLIMIT_AS, (taken + ({megabytes} << 20),) * 2)
import bu
bu.Basis(200, device="cpu").load(numpy.random.default_rng(1).normal(size=(200, 200)))
"""
    done = run(sys.executable, "-c", program, code=None, seconds=60)
    assert done.returncode == 0 or (megabytes < 600 and "Raise that limit" in done.stderr)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_column_that_depends_on_the_others_is_refused(scheme):
    rng, m = np.random.default_rng(1), 40
    b = rng.integers(-99, 100, (m, m)).astype(float)
    basis = bu.Basis(m, scheme)
    basis.load(b)
    for step in range(150):
        k, j, i = rng.choice(m, 3, replace=False)
        with pytest.raises(bu.SingularError):
            basis.update(k, (b[:, j], 3 * b[:, j], b[:, j] - 2 * b[:, i])[step % 3])
        b[:, k] = rng.integers(-99, 100, m)
        basis.update(k, b[:, k])
    b[:, 0] = b[:, 1] + 1e-6 * b[:, 0]
    basis.update(0, b[:, 0])
    assert b @ basis.ftran(b[:, 2]) == pytest.approx(b[:, 2], abs=0.1)


@pytest.mark.parametrize("scheme", ["active", "adaptive", "forrest-tomlin"])
def test_so_is_a_rounded_multiple_in_an_ill_conditioned_basis(scheme):
    rng, m = np.random.default_rng(2), 30
    left, right = (np.linalg.qr(rng.normal(size=(m, m)))[0] for _ in range(2))
    b = left * np.logspace(0, -8, m) @ right
    basis = bu.Basis(m, scheme)
    basis.load(b)
    for k in range(1, m):
        with pytest.raises(bu.SingularError):
            basis.update(k, 0.1 * b[:, k - 1])
