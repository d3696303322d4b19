"""Compile numba kernels, with a disk cache wherever one can be written."""

from collections.abc import Callable
from typing import Any, TypeVar

import numba

F = TypeVar("F", bound=Callable[..., Any])


def kernel(**options: Any) -> Callable[[F], F]:
    """Return a decorator like ``numba.njit`` that survives a read-only install.

    Kernels release the GIL, so threads can share the work, and divide as NumPy does.
    """
    options = {"nogil": True, "error_model": "numpy"} | options

    def compile_lazily(function: F) -> F:
        try:
            return numba.njit(cache=True, **options)(function)
        except RuntimeError:  # numba found no folder to keep its cache in
            return numba.njit(**options)(function)

    return compile_lazily
