"""Compiling kernels with numba, and counting the cores that run them."""

import atexit
import os
import shutil
import tempfile
from collections.abc import Callable
from typing import Any, TypeVar, cast, overload

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


@overload
def kernel(function: Function, /) -> Function: ...
@overload
def kernel(**options: Any) -> Callable[[Function], Function]: ...
def kernel(function: Function | None = None, /, **options: Any) -> Any:
    """Compile a function on first use. It releases the interpreter's lock, so threads run it in parallel.

    The machine code is kept on disk for the next process, wherever there is a folder to write to.
    """

    def decorate(function: Function) -> Function:
        try:
            return cast(Function, numba.njit(nogil=True, cache=True, **options)(function))
        except RuntimeError:  # neither the package's folder nor the user's cache is writable
            return cast(Function, numba.njit(nogil=True, **options)(function))

    return decorate if function is None else decorate(function)


def use_scratch_cache() -> None:
    """Have numba cache in a folder that lasts as long as this process."""
    folder = tempfile.mkdtemp(prefix="otb-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    vars(numba.config)["CACHE_DIR"] = folder


def cores() -> int:
    """The number of cores that this process may use."""
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1
