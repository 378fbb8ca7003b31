"""The one way that kernels are compiled."""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])

# Sums may be reordered and fused, which lets them use vector instructions; inf and nan stay exact.
_LEAN: dict[str, Any] = {"_nrt": False, "fastmath": {"contract", "reassoc", "nsz", "arcp"}}
_INNER: dict[str, Any] = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """Compile on first use, keep the machine code on disk, and run without the GIL.

    Division by zero gives inf or nan, as in numpy, so that a search can step back from it.
    """
    return _compile(function, cache=True)


def lean_kernel(function: Function) -> Function:
    """A kernel that allocates nothing, and so need not count references to its arrays."""
    return _compile(function, cache=True, **_LEAN)


def part(function: Function) -> Function:
    """A piece of a lean kernel, which only compiled code can call."""
    return _compile(function, **_LEAN, **_INNER)


def small_part(function: Function) -> Function:
    """A part that is copied into its callers, because a call would cost more than its work."""
    return _compile(function, forceinline=True, **_LEAN, **_INNER)


def _compile(function: Function, *, cache: bool = False, **options: Any) -> Function:
    compile_ = numba.njit(nogil=True, error_model="numpy", **options)
    if not cache:
        return cast(Function, compile_(function))
    # numba watches only the kernel's own file. With the fingerprint in the cache's name, a
    # change to a callee elsewhere cannot leave stale machine code in use.
    function.__qualname__ += "_" + _fingerprint(function)
    compiled = compile_(function)
    with suppress(RuntimeError):  # nowhere to write: compile on every run
        compiled.enable_caching()
    return cast(Function, compiled)


def _fingerprint(function: Callable[..., Any]) -> str:
    """A hash of a function's code, of the constants it names and of the kernels it calls."""
    code = function.__code__
    pieces: list[object] = [code.co_code, code.co_names]
    pieces += [value for value in code.co_consts if isinstance(value, int | float)]
    for name in code.co_names:
        value = function.__globals__.get(name)
        if hasattr(value, "py_func"):
            pieces.append(_fingerprint(value.py_func))  # type: ignore[union-attr]
        elif isinstance(value, int | float):
            pieces.append(value)
    return hashlib.sha256(repr(pieces).encode()).hexdigest()[:10]
