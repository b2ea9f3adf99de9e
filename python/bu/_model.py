"""bu_model, of bu/solve.h."""

import os
import warnings
from collections.abc import Callable, Iterable, Sequence
from ctypes import byref, c_void_p
from typing import TYPE_CHECKING, Any, Self, TypeAlias, Unpack

import numpy as np
from numpy.typing import ArrayLike

from . import _structs as c
from ._access import (
    VECTORS,
    encoded,
    get_matrix,
    get_names,
    get_vector,
    index_of,
    indices,
    length_of,
    pairs,
    set_names,
    set_vector,
    shape_of,
    vectors_for,
    with_infinities,
)
from ._analysis import find_iis, find_ranges
from ._arrays import Floats, MatrixLike, Places, address, matrix, vector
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
    InfeasibleSet,
    Ranges,
    Solution,
    Standing,
)

if TYPE_CHECKING:
    from scipy.sparse import csc_array

# None stands for no bound, also as an entry.
Bounds: TypeAlias = ArrayLike | Sequence[float | None] | None

# What a Solution takes from the struct as it is.
TEXTS = ("method", "method_reason", "reason")
NUMBERS = "objective iterations seconds primal_error dual_error gap ray_error ray_margin".split()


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
    whole vector, and None for no bound. The model holds copies, and after a solve its basis and
    factors. A change that raises leaves it as it was.
    """

    def __init__(
        self,
        cost: ArrayLike,
        a: MatrixLike | None = None,
        row_lower: Bounds = -np.inf,
        row_upper: Bounds = np.inf,
        lower: Bounds = 0.0,
        upper: Bounds = np.inf,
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
        """From an MPS or LP file, which may be gzipped."""
        said: list[bytes] = []
        model, made = cls.__new__(cls), c_void_p()
        call(libsolve.bu_model_read, c_text(path), c.LineFunction(said.append), byref(made))
        model._handle = Handle(made, libsolve.bu_model_destroy)
        for message in said:
            warnings.warn(text_of(message), stacklevel=2)
        return model

    def write(self, path: str | os.PathLike[str]) -> None:
        """In the LP format for ".lp", and otherwise as MPS. With ".gz", it is gzipped."""
        with self._handle as model:
            call(libsolve.bu_model_write, model, c_text(path))

    def copy(self) -> Self:
        """With the names and the basis. A change to either model leaves the other as it is."""
        twin, made = type(self).__new__(type(self)), c_void_p()
        with self._handle as model:
            call(libsolve.bu_model_copy, model, byref(made))
        vars(twin).update(vars(self), _handle=Handle(made, libsolve.bu_model_destroy))
        return twin

    __copy__ = copy

    def __getstate__(self) -> dict[str, Any]:
        """For pickle and copy.deepcopy. Names stay bytes, since a file's need not be UTF-8."""
        arguments = {name: getattr(self, name) for name in (*VECTORS, "a", "maximize", "offset")}
        with self._handle as model:
            names = [[name for name in get_names(model, axis) if name] for axis in (0, 1)]
        others = {name: value for name, value in vars(self).items() if name != "_handle"}
        return {"arguments": arguments, "names": names, "basis": self.basis, "others": others}

    def __setstate__(self, state: dict[str, Any]) -> None:
        Model.__init__(self, **state["arguments"])
        with self._handle as model:
            for axis, names in enumerate(state["names"]):
                set_names(model, axis, slice(len(names)), names)
        self.basis = state["basis"]
        vars(self).update(state["others"])

    def __repr__(self) -> str:
        return "<bu.Model of {} rows and {} columns>".format(*self.shape)

    @property
    def shape(self) -> tuple[int, int]:
        with self._handle as model:
            return shape_of(model)

    cost, lower, upper, row_lower, row_upper = (property(read_only(name)) for name in VECTORS)

    @property
    def maximize(self) -> bool:
        with self._handle as model:
            return bool(libsolve.bu_model_maximizes(model))

    @property
    def offset(self) -> float:
        with self._handle as model:
            return float(libsolve.bu_model_offset(model))

    @property
    def a(self) -> "csc_array":
        """A copy."""
        with self._handle as model:
            return get_matrix(model)

    def get_entries(self, rows: Places, columns: Places) -> Floats:
        """Of `a`, for each pair of a row and a column. A single one goes with all the others."""
        with self._handle as model:
            i, j = pairs(model, rows, columns)
            values = np.empty(len(i))
            call(libsolve.bu_model_get_entries, model, len(i), *map(address, (i, j, values)))
        return values

    def set_entries(self, rows: Places, columns: Places, values: ArrayLike) -> None:
        with self._handle as model:
            i, j = pairs(model, rows, columns)
            given = vector(values, len(i), "values")
            call(libsolve.bu_model_set_entries, model, len(i), *map(address, (i, j, given)))

    def _names(self, axis: int) -> list[str | None]:
        with self._handle as model:
            return [None if name is None else text_of(name) for name in get_names(model, axis)]

    @property
    def row_names(self) -> list[str | None]:
        """None for a row that has none."""
        return self._names(0)

    @property
    def column_names(self) -> list[str | None]:
        return self._names(1)

    def _set_names(self, axis: int, names: str | Iterable[str], at: Places) -> None:
        given = [encoded(name) for name in ([names] if isinstance(names, str) else names)]
        with self._handle as model:
            set_names(model, axis, at, given)

    def set_row_names(self, names: str | Iterable[str], *, at: Places = None) -> None:
        """Earlier rows that have no name yet get R1, R2, ..."""
        self._set_names(0, names, at)

    def set_column_names(self, names: str | Iterable[str], *, at: Places = None) -> None:
        self._set_names(1, names, at)

    def row_index(self, name: str) -> int:
        with self._handle as model:
            return index_of(model, 0, name)

    def column_index(self, name: str) -> int:
        with self._handle as model:
            return index_of(model, 1, name)

    def _set(self, at: Places, **vectors: Bounds) -> None:
        given = {name: values for name, values in vectors.items() if values is not None}
        with self._handle as model:
            earlier = {name: get_vector(model, name) for name in list(given)[:-1]}
            try:
                for name, values in given.items():
                    set_vector(model, name, at, values)
            except BaseException:
                for name, values in earlier.items():
                    set_vector(model, name, None, values)
                raise

    def set_cost(self, cost: ArrayLike, *, at: Places = None) -> None:
        """`at` is whatever indexes a NumPy vector, or names, and by default all."""
        self._set(at, cost=cost)

    def set_bounds(self, lower: Bounds = None, upper: Bounds = None, *, at: Places = None) -> None:
        """None leaves that side as it is. As an entry of a list, it removes the bound."""
        self._set(at, lower=lower, upper=upper)

    def set_row_bounds(
        self, lower: Bounds = None, upper: Bounds = None, *, at: Places = None
    ) -> None:
        self._set(at, row_lower=lower, row_upper=upper)

    def _add(self, axis: int, a: MatrixLike, **given: Bounds) -> range:
        entries = matrix(a, "a", ((1, -1), (-1, 1))[axis])
        vectors = vectors_for(entries.shape, **given)
        add = (libsolve.bu_model_add_rows, libsolve.bu_model_add_columns)[axis]
        with self._handle as model:
            first = shape_of(model)[axis]
            call(add, model, byref(entries.as_lp(**vectors)))
        return range(first, first + entries.shape[axis])

    def add_rows(self, a: MatrixLike, lower: Bounds = -np.inf, upper: Bounds = np.inf) -> range:
        """Returns their indices. A vector is one row."""
        return self._add(0, a, row_lower=lower, row_upper=upper)

    def add_columns(
        self, a: MatrixLike, cost: ArrayLike, lower: Bounds = 0.0, upper: Bounds = np.inf
    ) -> range:
        """Returns their indices. A vector is one column."""
        return self._add(1, a, cost=cost, lower=lower, upper=upper)

    def _delete(self, axis: int, at: ArrayLike | slice) -> None:
        if at is None:
            raise TypeError("say which ones to delete")
        delete = (libsolve.bu_model_delete_rows, libsolve.bu_model_delete_columns)[axis]
        with self._handle as model:
            chosen = indices(model, axis, at)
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

    def ranges(self, **options: Unpack[Options]) -> Ranges:
        """Solves first, if the model has changed. ValueError if it has no optimum."""
        with self._handle as model, Request(options) as request:
            return find_ranges(model, request)

    def iis(self, **options: Unpack[Options]) -> InfeasibleSet:
        """An irreducible infeasible set. Solves first. ValueError if the model is feasible."""
        with self._handle as model, Request(options) as request:
            found = find_iis(model, request)
        if not found.is_irreducible:
            warnings.warn(f"the set may not be irreducible: {found.reason}", stacklevel=2)
        return found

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
        given = {k: np.ascontiguousarray(with_infinities(x, k)) for k, x in arrays if x is not None}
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
