"""How kernels are compiled: on first use, kept on disk, and run without the GIL."""

import sys
import zlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any

from numba import njit
from numba.extending import register_jitable

# Parts of kernels. Having no entry from Python, they compile faster than kernels do.
inlined = register_jitable(forceinline=True, error_model="numpy")
called = njit(
    forceinline=False, error_model="numpy", no_cpython_wrapper=True, no_cfunc_wrapper=True
)

_PACKAGE = __name__.partition(".")[0] + "."


def kernel(function: Callable[..., Any], **options: Any) -> Any:
    options = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True} | options
    try:
        return njit(_named_by_sources(function), cache=True, **options)
    except (RuntimeError, OSError):  # neither the package's folder nor the user's cache is writable
        return njit(function, **options)


def lean_kernel(function: Callable[..., Any], **options: Any) -> Any:
    """A kernel that allocates nothing. Without reference counts, a call costs half as much."""
    return kernel(function, _nrt=False, **options)


@cache
def entry_point(compiled: Any, parameters: str) -> Any:
    """The kernel for exactly these Numba types. It skips the type checks, so callers must fit."""
    return compiled.compile(parameters)


def _named_by_sources(function: Any) -> Any:
    """Numba's cache watches only a kernel's own file, so its other sources go into its name."""
    copy = FunctionType(
        function.__code__, function.__globals__, None, function.__defaults__, function.__closure__
    )
    copy.__qualname__ = f"{function.__qualname__}_{_checksum(function.__module__):08x}"
    return copy


@cache
def _checksum(module: str) -> int:
    """Of this module and all in the package whose code it imports, directly or not."""
    names = [module]
    for name in names:  # which grows
        for value in list(vars(sys.modules[name]).values()):
            is_module = isinstance(value, ModuleType)
            home = value.__name__ if is_module else str(getattr(value, "__module__", ""))
            if home.startswith(_PACKAGE) and home not in names:
                names.append(home)
    files = sorted({__file__, *(str(sys.modules[name].__file__) for name in names)})
    return zlib.crc32(b"".join(Path(file).read_bytes() for file in files))
