"""The one way that kernels are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile on first use, keep the machine code on disk, and run without the GIL.

    Division by zero gives inf or nan, as in numpy, so that a search can step back from it.
    """
    return cast(Function, numba.njit(cache=True, nogil=True, error_model="numpy")(function))
