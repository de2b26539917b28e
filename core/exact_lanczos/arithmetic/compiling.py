"""How kernels are compiled: on first use, kept on disk, and run without the GIL."""

from collections.abc import Callable
from typing import Any

from numba import njit


def kernel(function: Callable[..., Any]) -> Any:
    try:
        return njit(function, cache=True, nogil=True, error_model="numpy")
    except RuntimeError:  # neither the package's folder nor the user's cache is writable
        return njit(function, nogil=True, error_model="numpy")
