"""bu_model, of bu/solve.h."""

import os
import warnings
from collections.abc import Callable
from ctypes import byref, c_void_p
from typing import Any, Self, Unpack

import numpy as np
from numpy.typing import ArrayLike

from . import _structs as c
from ._arrays import Floats, MatrixLike, Places, address, floats, matrix, places, vector
from ._library import Handle, c_text, call, libsolve, text_of
from ._options import Options, Request
from ._results import (
    AT_LOWER,
    AT_UPPER,
    BASIC,
    PROOFS,
    STATUSES,
    AccuracyWarning,
    Batch,
    Solution,
    Standing,
)

# By bu_lp_vector.
VECTORS = ("cost", "lower", "upper", "row_lower", "row_upper")
# What a Solution takes from the struct as it is.
TEXTS = ("method", "method_reason", "reason")
NUMBERS = "objective iterations seconds primal_error dual_error gap ray_error ray_margin".split()


def length_of(name: str, shape: tuple[int, int]) -> int:
    return shape[0] if name.startswith("row_") else shape[1]


def vectors_for(shape: tuple[int, int], **given: ArrayLike) -> dict[str, Floats]:
    return {name: vector(values, length_of(name, shape), name) for name, values in given.items()}


def shape_of(model: c_void_p) -> tuple[int, int]:
    return libsolve.bu_model_rows(model), libsolve.bu_model_columns(model)


def get_vector(model: c_void_p, name: str) -> Floats:
    values = np.empty(length_of(name, shape_of(model)))
    call(libsolve.bu_model_get, model, VECTORS.index(name), address(values))
    return values


def set_entries(model: c_void_p, name: str, at: Places, values: ArrayLike) -> None:
    chosen = places(at, length_of(name, shape_of(model)))
    given = vector(values, len(chosen), name)
    which = VECTORS.index(name)
    call(libsolve.bu_model_set, model, which, len(chosen), address(chosen), address(given))


def read_only(name: str) -> Callable[["Model"], Floats]:
    def get(self: "Model") -> Floats:
        with self._handle as model:
            values = get_vector(model, name)
        values.flags.writeable = False
        return values

    return get


class Model:
    """Minimise cost @ x + offset, with row_lower <= a @ x <= row_upper and lower <= x <= upper.

    `a` is dense, in any order, or one of SciPy's sparse matrices. A single number stands for a
    whole vector. The model holds copies, and after a solve its basis and factors. A change that
    raises leaves it as it was.
    """

    def __init__(
        self,
        cost: ArrayLike,
        a: MatrixLike | None = None,
        row_lower: ArrayLike = -np.inf,
        row_upper: ArrayLike = np.inf,
        lower: ArrayLike = 0.0,
        upper: ArrayLike = np.inf,
        *,
        maximize: bool = False,
        offset: float = 0.0,
    ) -> None:
        entries = matrix(np.empty((0, np.size(cost))) if a is None else a, "a")
        bounds = {"row_lower": row_lower, "row_upper": row_upper, "lower": lower, "upper": upper}
        vectors = vectors_for(entries.shape, cost=cost, **bounds)
        lp, made = entries.as_lp(**vectors), c_void_p()
        lp.maximize, lp.offset = bool(maximize), offset
        call(libsolve.bu_model_create, byref(lp), byref(made))
        self._handle = Handle(made, libsolve.bu_model_destroy)

    @classmethod
    def read(cls, path: str | os.PathLike[str]) -> Self:
        """From an MPS file, which may be gzipped."""
        said: list[bytes] = []
        model, made = cls.__new__(cls), c_void_p()
        call(libsolve.bu_model_read, c_text(path), c.LineFunction(said.append), byref(made))
        model._handle = Handle(made, libsolve.bu_model_destroy)
        for message in said:
            warnings.warn(text_of(message), stacklevel=2)
        return model

    def __repr__(self) -> str:
        return "<bu.Model of {} rows and {} columns>".format(*self.shape)

    @property
    def shape(self) -> tuple[int, int]:
        with self._handle as model:
            return shape_of(model)

    cost, lower, upper, row_lower, row_upper = (property(read_only(name)) for name in VECTORS)

    def _names(self, axis: int) -> list[str | None]:
        get = (libsolve.bu_model_row_name, libsolve.bu_model_column_name)[axis]
        with self._handle as model:
            names = [get(model, k) for k in range(shape_of(model)[axis])]
        return [name and text_of(name) for name in names]

    @property
    def row_names(self) -> list[str | None]:
        """None for a row that is not from a file."""
        return self._names(0)

    @property
    def column_names(self) -> list[str | None]:
        return self._names(1)

    def _set(self, at: Places, **vectors: ArrayLike | None) -> None:
        given = {name: values for name, values in vectors.items() if values is not None}
        with self._handle as model:
            earlier = {name: get_vector(model, name) for name in list(given)[:-1]}
            try:
                for name, values in given.items():
                    set_entries(model, name, at, values)
            except BaseException:
                for name, values in earlier.items():
                    set_entries(model, name, None, values)
                raise

    def set_cost(self, cost: ArrayLike, *, at: Places = None) -> None:
        """`at` is whatever indexes a NumPy vector, and by default all."""
        self._set(at, cost=cost)

    def set_bounds(
        self, lower: ArrayLike | None = None, upper: ArrayLike | None = None, *, at: Places = None
    ) -> None:
        """None leaves that side as it is."""
        self._set(at, lower=lower, upper=upper)

    def set_row_bounds(
        self, lower: ArrayLike | None = None, upper: ArrayLike | None = None, *, at: Places = None
    ) -> None:
        self._set(at, row_lower=lower, row_upper=upper)

    def _add(self, axis: int, a: MatrixLike, **given: ArrayLike) -> range:
        entries = matrix(a, "a", ((1, -1), (-1, 1))[axis])
        vectors = vectors_for(entries.shape, **given)
        add = (libsolve.bu_model_add_rows, libsolve.bu_model_add_columns)[axis]
        with self._handle as model:
            first = shape_of(model)[axis]
            call(add, model, byref(entries.as_lp(**vectors)))
        return range(first, first + entries.shape[axis])

    def add_rows(
        self, a: MatrixLike, lower: ArrayLike = -np.inf, upper: ArrayLike = np.inf
    ) -> range:
        """Returns their indices. A vector is one row."""
        return self._add(0, a, row_lower=lower, row_upper=upper)

    def add_columns(
        self, a: MatrixLike, cost: ArrayLike, lower: ArrayLike = 0.0, upper: ArrayLike = np.inf
    ) -> range:
        """Returns their indices. A vector is one column."""
        return self._add(1, a, cost=cost, lower=lower, upper=upper)

    def _delete(self, axis: int, at: ArrayLike | slice) -> None:
        if at is None:
            raise TypeError("say which ones to delete")
        delete = (libsolve.bu_model_delete_rows, libsolve.bu_model_delete_columns)[axis]
        with self._handle as model:
            chosen = places(at, shape_of(model)[axis])
            call(delete, model, len(chosen), address(chosen))

    def delete_rows(self, at: ArrayLike | slice) -> None:
        """Those that are left keep their order."""
        self._delete(0, at)

    def delete_columns(self, at: ArrayLike | slice) -> None:
        self._delete(1, at)

    @property
    def basis(self) -> Standing | None:
        """That from which the next solve starts. With None, it starts afresh."""
        with self._handle as model:
            rows, columns = (np.empty(count, np.int8) for count in shape_of(model))
            lacks = libsolve.bu_model_get_basis(model, address(columns), address(rows), None)
        return None if lacks else Standing(columns, rows)

    @basis.setter
    def basis(self, basis: tuple[ArrayLike, ArrayLike] | None) -> None:
        with self._handle as model:
            if basis is None:
                call(libsolve.bu_model_set_basis, model, None, None)
                return
            (columns, rows), (m, n) = basis, shape_of(model)
            both = np.r_[vector(columns, n, "the columns"), vector(rows, m, "the rows")]
            if not np.isin(both, (AT_LOWER, AT_UPPER, BASIC)).all():
                raise ValueError("a basis holds only AT_LOWER, AT_UPPER and BASIC")
            codes = both.astype(np.int8)
            call(libsolve.bu_model_set_basis, model, address(codes), address(codes[n:]))

    def solve(self, **options: Unpack[Options]) -> Solution:
        """Releases the GIL. After Ctrl-C or a limit, another solve goes on from there."""
        with self._handle as model, Request(options) as request:
            m, n = shape_of(model)
            lengths = {"values": n, "activities": m, "duals": m, "reduced_costs": n, "ray": n}
            vectors = {name: np.empty(length) for name, length in lengths.items()}
            found = c.Solution(**{name: address(values) for name, values in vectors.items()})
            call(libsolve.bu_model_solve, model, byref(request), byref(found))
        status = STATUSES[found.verdict]
        meant = {"infeasible": {"duals"}, "unbounded": {"values", "activities", "ray"}}
        for name in vectors.keys() - meant.get(status, vectors.keys() - {"ray"}):
            vectors[name].fill(np.nan)
        texts = {name: text_of(getattr(found, name)) for name in TEXTS}
        # Bounds that cross have a reason and leave no doubt: their margin is 1.
        if PROOFS[found.proof] == "strict" and texts["reason"] and not found.ray_margin >= 1:
            warnings.warn(texts["reason"], AccuracyWarning, stacklevel=2)
        rest: dict[str, Any] = {name: getattr(found, name) for name in NUMBERS}
        rest.update(vectors, **texts)
        return Solution(status, PROOFS[found.proof], **rest)

    def solve_batch(
        self,
        cost: ArrayLike | None = None,
        *,
        lower: ArrayLike | None = None,
        upper: ArrayLike | None = None,
        row_lower: ArrayLike | None = None,
        row_upper: ArrayLike | None = None,
        **options: Unpack[Options],
    ) -> Batch:
        """Each array has a row for each problem, in place of the model's vector. The problems are
        spread over the threads, and the model stays as it is."""
        arrays = zip(VECTORS, (cost, lower, upper, row_lower, row_upper), strict=True)
        given = {k: np.ascontiguousarray(floats(x, k)) for k, x in arrays if x is not None}
        if not given:
            raise TypeError("a batch needs costs or bounds")
        count = len(next(iter(given.values())))
        with self._handle as model, Request(options) as request:
            m, n = shape = shape_of(model)
            for name, values in given.items():
                if values.shape != (wanted := (count, length_of(name, shape))):
                    raise ValueError(f"{name} has the shape {values.shape}, and needs {wanted}")
            verdicts, proofs = np.empty((2, count), np.intc)
            objectives, iterations = np.empty(count), np.empty(count, np.int64)
            values, duals = np.empty((count, n)), np.empty((count, m))
            batch = c.Batch(
                count=count,
                verdicts=address(verdicts),
                proofs=address(proofs),
                iterations=address(iterations),
                objectives=address(objectives),
                values=address(values),
                duals=address(duals),
                **{name: address(array) for name, array in given.items()},
            )
            call(libsolve.bu_model_solve_batch, model, byref(batch), byref(request))
        status, proof = np.array(STATUSES)[verdicts], np.array(PROOFS)[proofs]
        return Batch(status, proof, objectives, values, duals, iterations)
