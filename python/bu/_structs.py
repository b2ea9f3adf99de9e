"""The structs of bu/bu.h, bu/scheme.h and bu/solve.h. Arrays are passed by address."""

from ctypes import (
    CFUNCTYPE,
    POINTER,
    Structure,
    c_char,
    c_char_p,
    c_double,
    c_int,
    c_int64,
    c_size_t,
    c_void_p,
    sizeof,
)


def fields(*groups: tuple[type, str]) -> list[tuple[str, type]]:
    return [(name, kind) for kind, names in groups for name in names.split()]


class Sized(Structure):
    _fields_ = fields((c_size_t, "size"))

    def __init__(self, **values: object) -> None:
        super().__init__(sizeof(self), **values)


class Error(Structure):
    _fields_ = fields((c_int, "status"), (c_char * 508, "message"))


class Options(Sized):
    _fields_ = fields(
        (c_char_p, "scheme device kernels"),
        (c_int64, "threads block_size delay time_steps"),
        (c_void_p, "registry"),
        (c_char_p, "record"),
        (c_int64, "untimed"),
        (c_void_p, "device_cache"),
        (c_int64, "checks_pivots"),
        (c_char_p, "parameters"),
        (c_int64, "time_solves"),
        (c_char_p, "precision"),
        (c_double, "gpu_share"),
    )


class Packed(Structure):
    _fields_ = fields((c_int64, "count"), (c_void_p, "rows values"))


class Sparse(Structure):
    _fields_ = fields((c_int64, "count"), (c_void_p, "index values"))


class Stats(Sized):
    _fields_ = fields(
        (c_int64, "updates ftrans btrans loads"),
        (c_double, "update_s ftran_s btran_s load_s"),
        (c_int64, "bytes block_size delay launches waits pivot_error_loads drift_loads"),
        (c_int64, "cost_loads small_pivot_loads limit_loads switch_loads bytes_are_partial"),
        (c_int64, "transfer_bytes"),
        (c_double, "gpu_share"),
    )


class SchemeHead(Structure):
    _fields_ = fields((c_int, "version"), (c_char_p, "name summary"))


class Lp(Sized):
    _fields_ = fields(
        (c_int64, "m n"),
        (c_void_p, "a cost row_lower row_upper lower upper"),
        (c_int64, "maximize"),
        (c_double, "offset"),
        (c_int64, "by_columns"),
        (c_void_p, "start index"),
    )


class Progress(Sized):
    _fields_ = fields(
        (c_char_p, "phase"),
        (c_int64, "iterations barrier_steps solved"),
        (c_double, "objective seconds"),
    )


# The last argument of bu_progress_fn and of bu_log_fn is not needed, and so not taken.
ProgressFunction = CFUNCTYPE(c_int, POINTER(Progress))
LineFunction = CFUNCTYPE(None, c_char_p)
ColumnFunction = CFUNCTYPE(c_int64, c_void_p, c_int64, c_void_p, c_void_p)


class SolveOptions(Sized):
    _fields_ = fields(
        (c_char_p, "method scheme device pricing"),
        (c_int64, "threads pivot_limit"),
        (c_double, "time_limit"),
        (ProgressFunction, "progress"),
        (c_void_p, "user"),
        (LineFunction, "log"),
        (POINTER(c_double), "tolerance"),
        (c_int64, "no_presolve"),
    )


class Solution(Sized):
    _fields_ = fields(
        (c_void_p, "values duals ray"),
        (c_int, "verdict"),
        (c_int64, "iterations"),
        (c_double, "objective seconds"),
        (c_int, "proof"),
        (c_void_p, "activities reduced_costs"),
        (c_char_p, "method"),
        (c_char * 128, "method_reason"),
        (c_char * 512, "reason"),
        (c_double, "primal_error dual_error gap ray_error ray_margin"),
    )


class Batch(Sized):
    _fields_ = fields(
        (c_int64, "count"),
        (c_void_p, "cost lower upper row_lower row_upper"),
        (c_void_p, "verdicts proofs iterations objectives values duals"),
    )


class Ranges(Sized):
    _fields_ = fields((c_void_p, "cost lower upper row_lower row_upper"))


class Iis(Sized):
    _fields_ = fields(
        (c_void_p, "columns rows"), (c_int64, "is_irreducible"), (c_char * 512, "reason")
    )
