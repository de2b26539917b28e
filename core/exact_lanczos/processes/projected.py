"""Dense projected matrices, formed from a run's coefficients when someone asks for them."""

import gmpy2
import numpy as np
import psutil


def zeros(shape: tuple[int, int], dtype: np.dtype) -> np.ndarray:
    if (size := 8 * shape[0] * shape[1]) > 2**27 and size > psutil.virtual_memory().available:
        raise ValueError(
            f"As a dense array this matrix would need {size / 1e9:,.1f} GB: "
            "use the run's coefficients instead."
        )
    return np.full(shape, gmpy2.mpfr(0) if dtype.kind == "O" else 0.0, dtype=dtype)


def banded(diagonal: np.ndarray, below: np.ndarray, above: np.ndarray | None = None) -> np.ndarray:
    out, i = zeros((diagonal.size, diagonal.size), diagonal.dtype), np.arange(diagonal.size)
    out[i, i], out[i[1:], i[:-1]] = diagonal, below
    if above is not None:
        out[i[:-1], i[1:]] = above
    return out
