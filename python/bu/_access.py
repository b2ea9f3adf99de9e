"""The vectors, the names and the matrix of a bu_model. Axis 0 is the rows, and 1 the columns."""

from collections.abc import Sequence
from ctypes import c_char_p, c_void_p
from typing import TYPE_CHECKING

import numpy as np

from ._arrays import Floats, Integers, Places, address, floats, places, vector
from ._library import call, libsolve

if TYPE_CHECKING:
    from scipy.sparse import csc_array

# By bu_lp_vector.
VECTORS = ("cost", "lower", "upper", "row_lower", "row_upper")
KINDS = ("row", "column")


def axis_of(name: str) -> int:
    return 0 if name.startswith("row_") else 1


def length_of(name: str, shape: tuple[int, int]) -> int:
    return shape[axis_of(name)]


def vectors_for(shape: tuple[int, int], **given: object) -> dict[str, Floats]:
    return {
        name: vector(with_infinities(values, name), length_of(name, shape), name)
        for name, values in given.items()
    }


def with_infinities(values: object, name: str) -> Floats:
    """A bound of None is no bound. NumPy would make it NaN, which stays an error."""
    if name != "cost" and (given := np.asanyarray(values)).dtype == object:
        values = given.copy()
        values[np.equal(given, np.array(None))] = -np.inf if name.endswith("lower") else np.inf
    return floats(values, name)


def shape_of(model: c_void_p) -> tuple[int, int]:
    return libsolve.bu_model_rows(model), libsolve.bu_model_columns(model)


def encoded(name: object) -> bytes:
    if not isinstance(name, str):
        raise TypeError(f"a name is a str, not {name!r}")
    if "\0" in name:
        raise ValueError(f"{name!r} holds a zero byte")
    return name.encode()


def index_of(model: c_void_p, axis: int, name: str) -> int:
    find = (libsolve.bu_model_find_row, libsolve.bu_model_find_column)[axis]
    if (index := int(find(model, encoded(name)))) < 0:
        raise KeyError(f"no {KINDS[axis]} has the name {name!r}")
    return index


def indices(model: c_void_p, axis: int, at: Places) -> Integers:
    """As NumPy would index a vector, with names in place of any numbers."""
    if at is not None and not isinstance(at, slice) and np.asarray(at).dtype.kind in "OU":
        mixed = np.asarray(at, object).ravel()
        at = [index_of(model, axis, k) if isinstance(k, str) else k for k in mixed]
    return places(at, shape_of(model)[axis])


def get_vector(model: c_void_p, name: str) -> Floats:
    values = np.empty(length_of(name, shape_of(model)))
    call(libsolve.bu_model_get, model, VECTORS.index(name), address(values))
    return values


def set_vector(model: c_void_p, name: str, at: Places, values: object) -> None:
    chosen = indices(model, axis_of(name), at)
    given = vector(with_infinities(values, name), len(chosen), name)
    which = VECTORS.index(name)
    call(libsolve.bu_model_set, model, which, len(chosen), address(chosen), address(given))


def get_names(model: c_void_p, axis: int) -> list[bytes | None]:
    get = (libsolve.bu_model_row_name, libsolve.bu_model_column_name)[axis]
    return [get(model, k) for k in range(shape_of(model)[axis])]


def set_names(model: c_void_p, axis: int, at: Places, names: Sequence[bytes]) -> None:
    chosen = indices(model, axis, at)
    if len(names) != len(chosen):
        raise ValueError(f"there are {len(names)} names for {len(chosen)} {KINDS[axis]}s")
    put = (libsolve.bu_model_set_row_names, libsolve.bu_model_set_column_names)[axis]
    call(put, model, len(chosen), address(chosen), (c_char_p * len(names))(*names))


def get_matrix(model: c_void_p) -> "csc_array":
    from scipy.sparse import csc_array

    shape, count = shape_of(model), libsolve.bu_model_nonzeros(model)
    start, index, values = (
        np.empty(shape[1] + 1, np.int64),
        np.empty(count, np.int64),
        np.empty(count),
    )
    call(libsolve.bu_model_get_matrix, model, address(start), address(index), address(values))
    a = csc_array((values, index, start), shape)
    a.sort_indices()
    return a


def pairs(model: c_void_p, rows: Places, columns: Places) -> tuple[Integers, Integers]:
    """A single row or column goes with each of the others."""
    i, j = indices(model, 0, rows), indices(model, 1, columns)
    if len(i) != len(j) and 1 not in (len(i), len(j)):
        raise ValueError(f"{len(i)} rows and {len(j)} columns do not make pairs")
    i, j = np.broadcast_arrays(i, j)
    return i.copy(), j.copy()
