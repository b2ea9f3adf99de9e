"""Loads the libraries. libgomp and OpenBLAS read their settings from the environment meanwhile."""

import os
import re
import resource
from ctypes import CDLL
from pathlib import Path

# OpenBLAS maps a buffer for each thread as it starts, and tries for ever if it cannot. The rule for
# the threads is that of base/address_space.c, which cannot be asked before it has been loaded.
BLAS_BUFFER_BYTES, THREAD_STACK_BYTES, LIBRARY_BYTES = 128 << 20, 8 << 20, 64 << 20
LIMITS = [(resource.RLIMIT_AS, "VmSize", "-v"), (resource.RLIMIT_DATA, "VmData", "-d")]


def fitting_threads(wanted: int) -> int:
    """As many as the limits on the address space allow."""
    for kind, used, flag in LIMITS:
        limit = resource.getrlimit(kind)[0]
        if limit == resource.RLIM_INFINITY:
            continue
        taken = re.findall(rf"{used}:\s*(\d+)", Path("/proc/self/status").read_text())
        room = limit - 1024 * int(taken[0]) - LIBRARY_BYTES - BLAS_BUFFER_BYTES
        if room < BLAS_BUFFER_BYTES:
            least = (limit - room + BLAS_BUFFER_BYTES) // 1024
            raise ImportError(
                f"OpenBLAS cannot start under ulimit {flag} {limit // 1024}. "
                f"Raise that limit to {least} or more"
            )
        for_threads = min(room, limit // 2 - BLAS_BUFFER_BYTES)
        wanted = max(1, min(wanted, for_threads // (BLAS_BUFFER_BYTES + THREAD_STACK_BYTES)))
    return wanted


def settings() -> dict[str, str]:
    """Idle OpenMP threads would spin for milliseconds, and keep NumPy's from the cores."""
    is_chosen = "GOMP_SPINCOUNT" in os.environ or "OMP_WAIT_POLICY" in os.environ
    variables = {} if is_chosen else {"GOMP_SPINCOUNT": "3000"}
    asked = os.environ.get("OMP_NUM_THREADS", "")
    wanted = int(asked) if asked.isdecimal() and int(asked) else os.cpu_count() or 1
    if (threads := fitting_threads(wanted)) < wanted:
        variables["OMP_NUM_THREADS"] = str(min(threads, len(os.sched_getaffinity(0))))
    return variables


def load_libraries() -> tuple[CDLL, CDLL]:
    folder = Path(os.environ.get("BU_LIBRARY_DIR") or Path(__file__).with_name("lib"))
    variables = settings()
    earlier = {name: os.environ[name] for name in variables if name in os.environ}
    os.environ.update(variables)
    try:
        return CDLL(str(folder / "libbu.so")), CDLL(str(folder / "libbu-solve.so"))
    except OSError as error:
        raise ImportError(f"{error}. Install bu-lp with pip, or set BU_LIBRARY_DIR") from None
    finally:
        for name in variables:
            del os.environ[name]
        os.environ.update(earlier)
