"""bu_basis, of bu/bu.h."""

import dataclasses
import os
from collections.abc import Iterable
from ctypes import byref, c_int64, c_void_p, memmove
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from . import _structs as c
from ._arrays import Floats, Matrix, MatrixLike, address, is_sparse, matrix, vector, whole
from ._library import REFUSED, SINGULAR, BuError, Handle, c_text, call, fail, libbu, text_of

UNLISTED = -1


class SingularError(BuError):
    """Each of `repairs` is (position, row): put that row's unit vector in that column."""

    def __init__(self, message: str, repairs: Iterable[tuple[int, int]] = ()) -> None:
        super().__init__(message)
        self.repairs = list(repairs)


class RefusedPivotError(SingularError, ValueError):
    """An update would make B singular. That is bad input too."""


@dataclasses.dataclass(frozen=True)
class Stats:
    """As in bu_stats."""

    updates: int
    ftrans: int
    btrans: int
    loads: int
    update_s: float
    ftran_s: float
    btran_s: float
    load_s: float
    bytes: int
    delay: int
    pivot_error_loads: int = 0
    drift_loads: int = 0
    cost_loads: int = 0
    small_pivot_loads: int = 0
    limit_loads: int = 0
    switch_loads: int = 0


def schemes() -> dict[str, str]:
    """The summary of each built-in scheme, by its name."""
    found: dict[str, str] = {}
    while scheme := libbu.bu_registry_at(None, len(found)):
        found[text_of(scheme.contents.name)] = text_of(scheme.contents.summary)
    return found


def check(basis: c_void_p, status: int, is_load: bool = False) -> None:
    if not status:
        return
    error = libbu.bu_last_error(basis).contents
    if status != SINGULAR:
        fail(error)
    repairs: list[tuple[int, int]] = []
    position, row = c_int64(), c_int64()
    while is_load and libbu.bu_get_repair(basis, len(repairs), byref(position), byref(row)):
        repairs.append((position.value, row.value))
    raise SingularError(text_of(error.message), repairs)


def load_compressed(basis: c_void_p, b: Matrix) -> int:
    assert b.start is not None and b.index is not None
    start, rows, values = b.start.tolist(), b.index.ctypes.data, b.values.ctypes.data

    def column(_: int, k: int, to_rows: int, to_values: int) -> int:
        first, count = int(start[k]), int(start[k + 1] - start[k])
        memmove(to_rows, rows + 8 * first, 8 * count)
        memmove(to_values, values + 8 * first, 8 * count)
        return count

    return int(libbu.bu_load_columns(basis, c.ColumnFunction(column), None))


class Basis:
    """A simplex basis B of order m, at first the identity, that a scheme keeps current.

    `plugin` is a file with a scheme of your own. `record` is a file for a trace of the calls, which
    appears once the basis is closed. `parameters` are the scheme's own, such as {"period": 100}.
    With the `precision` "single", the inverse is held in floats.
    """

    def __init__(
        self,
        m: int,
        scheme: str | None = None,
        *,
        device: str = "auto",
        threads: int = 0,
        delay: int = 0,
        plugin: str | os.PathLike[str] | None = None,
        record: str | os.PathLike[str] | None = None,
        parameters: dict[str, float] | None = None,
        precision: str = "double",
    ) -> None:
        self._m, made = whole(m, "m"), c_void_p()
        options = c.Options(
            scheme=c_text(scheme),
            device=c_text(device),
            precision=c_text(precision),
            threads=whole(threads, "threads"),
            delay=whole(delay, "delay"),
            record=c_text(record),
            checks_pivots=True,
            parameters=c_text(" ".join(f"{k}={v}" for k, v in (parameters or {}).items())),
        )
        registry = c_void_p(libbu.bu_registry_create() if plugin else None)

        def destroy(basis: c_void_p) -> None:
            libbu.bu_destroy(basis)
            libbu.bu_registry_destroy(registry)

        self._handle, options.registry = Handle(made, destroy), registry
        if plugin:
            call(libbu.bu_registry_load, registry, c_text(plugin))
        call(libbu.bu_create, self._m, byref(options), byref(made))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    def m(self) -> int:
        return self._m

    def close(self) -> None:
        """Completes the trace, and frees the memory."""
        if not self._handle.is_open:
            return
        try:
            with self._handle as basis:
                check(basis, libbu.bu_end_recording(basis))
        finally:
            self._handle.close()

    def load(self, b: MatrixLike) -> None:
        """Inverts or factorises a matrix, dense or sparse. If that raises, B stays as it was."""
        given = matrix(b.tocoo().tocsc() if is_sparse(b) else b, "b")  # type: ignore[union-attr]
        if given.shape != (self.m, self.m):
            raise ValueError(f"b has the shape {given.shape}, and needs {(self.m, self.m)}")
        with self._handle as basis:
            if given.start is not None:
                status = load_compressed(basis, given)
            else:
                rows = given.values.reshape(given.shape, order="F" if given.by_columns else "C")
                rows = np.ascontiguousarray(rows)
                status = libbu.bu_load(basis, address(rows))
            check(basis, status, is_load=True)

    def ftran(self, x: ArrayLike) -> Floats:
        """B^-1 x. An update by the same column reuses it."""
        y, index = vector(x, self.m, "x").copy(), np.empty(self.m, np.int32)
        operand = c.Sparse(UNLISTED, address(index), address(y))
        with self._handle as basis:
            check(basis, libbu.bu_ftran_entering(basis, byref(operand)))
        return y

    def btran(self, x: ArrayLike) -> Floats:
        """B^-T x."""
        given, y = vector(x, self.m, "x"), np.empty(self.m)
        with self._handle as basis:
            check(basis, libbu.bu_btran(basis, address(given), address(y)))
        return y

    def row(self, k: int) -> Floats:
        """Row k of B^-1."""
        y = np.empty(self.m)
        with self._handle as basis:
            check(basis, libbu.bu_read_row(basis, whole(k, "k"), address(y)))
        return y

    def update(self, leaving: int, column: ArrayLike) -> None:
        """Puts a column in place of column `leaving` of B. Raises SingularError if it depends on
        the other columns. After any error, B stays as it was."""
        given = vector(column, self.m, "the column")
        rows = np.flatnonzero(given).astype(np.int32)
        values = given[rows]
        packed = c.Packed(len(rows), address(rows), address(values))
        with self._handle as basis:
            status = libbu.bu_replace(basis, whole(leaving, "leaving"), packed)
            if status == REFUSED and 0 <= leaving < self.m and np.isfinite(values).all():
                raise RefusedPivotError(text_of(libbu.bu_last_error(basis).contents.message))
            check(basis, status)

    def stats(self) -> Stats:
        """Totals since the start or clear_stats. Deferred work is finished and counted first."""
        found = c.Stats()
        with self._handle as basis:
            check(basis, libbu.bu_flush(basis) or libbu.bu_get_stats(basis, byref(found)))
        return Stats(*(getattr(found, field.name) for field in dataclasses.fields(Stats)))

    def clear_stats(self) -> None:
        with self._handle as basis:
            libbu.bu_clear_stats(basis)
