"""Compile numba kernels, with a disk cache wherever one can be written."""

import functools
from collections.abc import Callable
from typing import Any, TypeVar, cast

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


def stoppable(function: F) -> F:
    """Wrap a kernel that hands arrays back to Python, so the stop button stays one.

    numba reports an interrupt that arrives during the call as a SystemError.
    """

    @functools.wraps(function, updated=())
    def call(*arguments: Any) -> Any:
        try:
            return function(*arguments)
        except SystemError as error:
            cause: BaseException | None = error
            while isinstance(cause, SystemError):
                cause = cause.__cause__
            if isinstance(cause, KeyboardInterrupt):
                raise cause from None
            raise

    return cast(F, call)
