"""bu_model_ranges and bu_model_iis."""

from ctypes import byref, c_void_p

import numpy as np
from numpy.typing import NDArray

from . import _structs as c
from ._access import KINDS, VECTORS, get_names, get_vector, length_of, shape_of
from ._arrays import address
from ._library import call, libsolve, text_of
from ._results import Bound, InfeasibleSet, Ranges

SIDES = {"lower": 1, "upper": 2}


def find_ranges(model: c_void_p, request: c.SolveOptions) -> Ranges:
    arrays = {name: np.empty((length_of(name, shape_of(model)), 2)) for name in VECTORS}
    struct = c.Ranges(**{name: address(values) for name, values in arrays.items()})
    call(libsolve.bu_model_ranges, model, byref(request), byref(struct))
    return Ranges(**arrays)


def members(model: c_void_p, axis: int, sides: NDArray[np.int8]) -> list[Bound]:
    names = [None if name is None else text_of(name) for name in get_names(model, axis)]
    bounds = {side: get_vector(model, ("row_", "")[axis] + side) for side in SIDES}
    return [
        Bound(KINDS[axis], int(k), names[k], side, float(bounds[side][k]))
        for k in np.flatnonzero(sides)
        for side, bit in SIDES.items()
        if sides[k] & bit
    ]


def find_iis(model: c_void_p, request: c.SolveOptions) -> InfeasibleSet:
    rows, columns = (np.empty(count, np.int8) for count in shape_of(model))
    found = c.Iis(columns=address(columns), rows=address(rows))
    call(libsolve.bu_model_iis, model, byref(request), byref(found))
    bounds = members(model, 0, rows), members(model, 1, columns)
    return InfeasibleSet(*bounds, bool(found.is_irreducible), text_of(found.reason))
