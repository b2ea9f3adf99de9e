"""From whatever a caller has to the arrays that C reads."""

import operator
from dataclasses import dataclass
from typing import Any, Protocol, TypeAlias, runtime_checkable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _structs as c

Floats: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.int64]
Places: TypeAlias = ArrayLike | slice | None


@runtime_checkable
class SparseMatrix(Protocol):
    """One of SciPy's."""

    def tocsc(self) -> Any: ...


MatrixLike: TypeAlias = ArrayLike | SparseMatrix


def is_sparse(a: object) -> bool:
    return hasattr(a, "tocsc")


def address(array: NDArray[Any] | None) -> int | None:
    return None if array is None else array.ctypes.data


def whole(number: int, name: str) -> int:
    """ctypes would cut one that is too large in silence."""
    if abs(operator.index(number)) >= 2**63:
        raise ValueError(f"{name} is out of range: {number}")
    return operator.index(number)


def floats(values: object, name: str) -> Floats:
    if np.iscomplexobj(values):  # type: ignore[arg-type]
        raise TypeError(f"{name} is complex")
    if np.ma.is_masked(values):  # type: ignore[no-untyped-call, unused-ignore]
        raise ValueError(f"{name} has masked entries")
    return np.asarray(values, dtype=np.float64)


def vector(values: ArrayLike, length: int, name: str) -> Floats:
    """A single number stands for all."""
    given = floats(values, name)
    if given.ndim == 0:
        return np.full(length, given)
    if given.size != length or given.squeeze().ndim > 1:
        raise ValueError(f"{name} has the shape {given.shape}, and needs {length} entries")
    return given.ravel()


def places(at: Places, length: int) -> Integers:
    """As NumPy would index a vector. None stands for all."""
    every = np.arange(length)
    if at is None or isinstance(at, slice):
        return every[at or slice(None)].ravel()
    chosen = np.asarray(at)
    return every[chosen if chosen.size else slice(0)].ravel()


@dataclass
class Matrix:
    """Keeps alive the arrays that its struct points to."""

    shape: tuple[int, int]
    values: Floats
    by_columns: bool
    start: Integers | None = None
    index: Integers | None = None

    def as_lp(self, **vectors: Floats) -> c.Lp:
        """The caller keeps the vectors alive."""
        return c.Lp(
            m=self.shape[0],
            n=self.shape[1],
            a=address(self.values),
            by_columns=self.by_columns,
            start=address(self.start),
            index=address(self.index),
            **{name: address(values) for name, values in vectors.items()},
        )


def matrix(a: Any, name: str, line: tuple[int, int] | None = None) -> Matrix:
    """A vector takes the shape `line`. A compressed result goes by columns."""
    given: Any = a if is_sparse(a) else floats(a, name)
    if given.ndim == 1 and line:
        given = given.reshape(line)
    if given.ndim != 2:
        raise ValueError(f"{name} has the shape {given.shape}, and needs two dimensions")
    if is_sparse(given):
        columns = given.tocsc()
        start, index = (
            np.ascontiguousarray(x, np.int64) for x in (columns.indptr, columns.indices)
        )
        return Matrix(columns.shape, floats(columns.data, name).ravel(), True, start, index)
    by_columns = not given.flags.c_contiguous and given.flags.f_contiguous
    return Matrix(given.shape, given.ravel("F" if by_columns else "C"), by_columns)
