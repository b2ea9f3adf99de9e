"""The options of a solve, and the way from its progress back into Python."""

import sys
from collections.abc import Callable, Generator
from ctypes import c_double, pointer
from typing import Any, TypedDict

from . import _structs as c
from ._arrays import whole
from ._library import c_text, text_of
from ._results import Progress


class Options(TypedDict, total=False):
    """As in bu_solve_options. A true result of `progress` stops the solve, and `verbose` writes
    the log to standard error."""

    method: str
    scheme: str | None
    device: str
    pricing: str
    threads: int
    pivot_limit: int
    time_limit: float
    progress: Callable[[Progress], object] | None
    verbose: bool
    tolerance: float | None
    presolve: bool


def watch(
    progress: Callable[[Progress], object] | None, raised: list[BaseException]
) -> Generator[bool, Any, None]:
    """Ctrl-C strikes in the first Python code that runs, and ctypes would swallow it. A generator
    resumes inside its `try`, where a function would start outside."""
    try:
        stops = False
        while True:
            now = (yield stops).contents
            stops = bool(raised)
            if progress:
                counts = now.iterations, now.barrier_steps, now.solved
                report = Progress(text_of(now.phase), *counts, now.objective, now.seconds)
                stops |= bool(progress(report))
    except GeneratorExit:
        raise
    except BaseException as error:
        raised.append(error)
    while True:
        yield True


def write_log(raised: list[BaseException]) -> Generator[None, bytes, None]:
    """A generator for the same reason."""
    try:
        while True:
            print("bu:", text_of((yield)), file=sys.stderr, flush=True)
    except GeneratorExit:
        raise
    except BaseException as error:
        raised.append(error)
    while True:
        yield


def is_on(switch: object, name: str) -> bool:
    """It is by default. A text is refused, since "off" would count as true."""
    if switch not in (None, True, False):
        raise TypeError(f"{name} must be True or False, not {switch!r}")
    return switch is None or bool(switch)


class Request:
    """`with` gives the struct, and then raises whatever has stopped the solve."""

    def __init__(self, options: Options) -> None:
        if unknown := options.keys() - Options.__optional_keys__:
            known = ", ".join(Options.__annotations__)
            raise TypeError(f"unknown option '{min(unknown)}'. Choose from: {known}")
        self._raised: list[BaseException] = []
        watcher = watch(options.get("progress"), self._raised)
        next(watcher)
        self._struct = c.SolveOptions(
            method=c_text(options.get("method")),
            scheme=c_text(options.get("scheme")),
            device=c_text(options.get("device")),
            pricing=c_text(options.get("pricing")),
            threads=whole(options.get("threads") or 0, "threads"),
            pivot_limit=whole(options.get("pivot_limit") or 0, "pivot_limit"),
            time_limit=options.get("time_limit") or 0,
            progress=c.ProgressFunction(watcher.send),
            no_presolve=not is_on(options.get("presolve"), "presolve"),
        )
        if (tolerance := options.get("tolerance")) is not None:
            self._struct.tolerance = pointer(c_double(tolerance))
        if options.get("verbose"):
            writer = write_log(self._raised)
            next(writer)
            self._struct.log = c.LineFunction(writer.send)

    def __enter__(self) -> c.SolveOptions:
        return self._struct

    def __exit__(self, *_: object) -> None:
        if self._raised:
            raise self._raised.pop()
