"""Declares libbu and libbu-solve, and turns their statuses into exceptions."""

import os
import threading
import weakref
from collections.abc import Callable
from ctypes import CDLL, POINTER, byref, c_char_p, c_double, c_int, c_int64, c_void_p
from typing import NoReturn

from . import _structs as c
from ._loading import load_libraries

INVALID, NO_MEMORY, SINGULAR, REFUSED = 1, 2, 3, 4


class BuError(RuntimeError):
    """A failure other than bad input, which is a ValueError, or a lack of memory."""


def declare(library: CDLL, names: str, result: type | None, *arguments: type) -> None:
    for name in names.split():
        function = getattr(library, f"bu_{name}")
        function.restype, function.argtypes = result, arguments


libbu, libsolve = load_libraries()
at = c_void_p
declare(libbu, "version", c_char_p)
declare(libbu, "create", c_int, c_int64, at, at, at)
declare(libbu, "destroy clear_stats registry_destroy", None, at)
declare(libbu, "last_error", POINTER(c.Error), at)
declare(libbu, "end_recording flush", c_int, at)
declare(libbu, "load get_stats ftran_entering", c_int, at, at)
declare(libbu, "btran", c_int, at, at, at)
declare(libbu, "read_row", c_int, at, c_int64, at)
declare(libbu, "replace", c_int, at, c_int64, c.Packed)
declare(libbu, "load_columns", c_int, at, c.ColumnFunction, at)
declare(libbu, "get_repair", c_int, at, c_int64, at, at)
declare(libbu, "registry_create", at)
declare(libbu, "registry_load", c_int, at, c_char_p, at)
declare(libbu, "registry_at", POINTER(c.SchemeHead), at, c_int64)
declare(libsolve, "model_create model_copy model_add_rows model_add_columns", c_int, at, at, at)
declare(libsolve, "model_read", c_int, c_char_p, c.LineFunction, at, at)
declare(libsolve, "model_destroy", None, at)
declare(libsolve, "model_write", c_int, at, c_char_p, at)
declare(libsolve, "model_rows model_columns model_nonzeros", c_int64, at)
declare(libsolve, "model_maximizes", c_int, at)
declare(libsolve, "model_offset", c_double, at)
declare(libsolve, "model_find_row model_find_column", c_int64, at, c_char_p)
declare(libsolve, "model_set_row_names model_set_column_names", c_int, at, c_int64, at, at, at)
declare(libsolve, "model_get_matrix", c_int, at, at, at, at, at)
declare(libsolve, "model_get_entries model_set_entries", c_int, at, c_int64, at, at, at, at)
declare(libsolve, "model_row_name model_column_name", c_char_p, at, c_int64)
declare(libsolve, "model_get", c_int, at, c_int, at, at)
declare(libsolve, "model_set", c_int, at, c_int, c_int64, at, at, at)
declare(libsolve, "model_delete_rows model_delete_columns", c_int, at, c_int64, at, at)
declare(libsolve, "model_get_basis model_set_basis", c_int, at, at, at, at)
declare(libsolve, "model_solve model_solve_batch model_ranges model_iis", c_int, at, at, at, at)


def version() -> str:
    return text_of(libbu.bu_version())


def text_of(raw: bytes) -> str:
    return raw.decode(errors="replace")


def c_text(text: str | os.PathLike[str] | None) -> bytes | None:
    raw = None if text is None else os.fsencode(text)
    if raw and b"\0" in raw:
        raise ValueError(f"{text!r} holds a zero byte")
    return raw


def fail(error: c.Error) -> NoReturn:
    kinds = {INVALID: ValueError, REFUSED: ValueError, NO_MEMORY: MemoryError}
    raise kinds.get(error.status, BuError)(text_of(error.message))


def call(function: Callable[..., int], *arguments: object) -> None:
    """For a function whose last argument is a bu_error. It runs without the GIL."""
    error = c.Error()
    if function(*arguments, byref(error)):
        fail(error)


class Handle:
    """Owns an object of the library. `with` gives its address to one user at a time."""

    def __init__(self, address: c_void_p, destroy: Callable[[c_void_p], None]) -> None:
        self._address = address
        self._lock = threading.Lock()
        self._destroy = weakref.finalize(self, destroy, address)
        self._destroy.atexit = False  # another thread may still be in a call then

    def __enter__(self) -> c_void_p:
        if not self._lock.acquire(blocking=False):
            raise BuError("it is in use, by another thread or by the solve that is reporting")
        if not self._destroy.alive:
            self._lock.release()
            raise ValueError("it has been closed")
        return self._address

    def __exit__(self, *_: object) -> None:
        self._lock.release()

    def __reduce__(self) -> NoReturn:
        raise TypeError("an object of libbu cannot be copied or pickled")

    @property
    def is_open(self) -> bool:
        return self._destroy.alive

    def close(self) -> None:
        with self:
            self._destroy()
