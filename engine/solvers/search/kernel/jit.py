"""How the kernel's functions are compiled.

None of them allocates, so Numba's reference counting is off: counting the arrays of each named
tuple on each call would cost more than the search itself.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

from engine.solvers.search.compiling import kernel_folder

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_INTERNAL: dict[str, Any] = {**_OPTIONS, "no_cpython_wrapper": True}


def inlined(function: Function) -> Function:
    """Compiles a small function into its callers. Inlining large ones multiplies compile time."""
    return cast(Function, numba.njit(forceinline=True, **_INTERNAL)(function))


def compiled(function: Function) -> Function:
    """Compiles a function that only other compiled code can call."""
    return cast(Function, numba.njit(**_INTERNAL)(function))


def entry_point(function: Function) -> Function:
    """Compiles a function that Python can call from several threads at once.

    It is cached on disk with all that it calls.
    """
    folder, config = kernel_folder(), cast(Any, numba.config)
    usual, config.CACHE_DIR = config.CACHE_DIR, str(folder or "")
    try:
        return cast(
            Function, numba.njit(cache=folder is not None, nogil=True, **_OPTIONS)(function)
        )
    finally:
        config.CACHE_DIR = usual
