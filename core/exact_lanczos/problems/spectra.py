"""Eigenvalue distributions. Each is formed in extended precision and rounded once."""

import gmpy2
import numpy as np

from ..arithmetic.arithmetic import Arithmetic
from ..arithmetic.entries import read_array
from ..arithmetic.formats import Precision, as_format, is_whole
from ..arithmetic.text import short


def strakos(
    n: int = 24,
    lambda_1: float = 1e-3,
    lambda_n: float = 1.0,
    rho: float = 0.7,
    *,
    precision: Precision = "float64",
) -> np.ndarray:
    """λ_i = λ_1 + (i - 1)/(n - 1) (λ_n - λ_1) ρ^(n - i): the smaller ρ, the more crowd at λ_1.

    Neighbours may round to the same number.

    Examples
    --------
    >>> strakos(n=3, lambda_1=1, lambda_n=5, rho=0.5).tolist()
    [1.0, 2.0, 5.0]
    """
    if not is_whole(n) or n < 2:
        raise ValueError(f"n must be a whole number from 2 up, not {n!r}.")
    with gmpy2.context(precision=as_format(precision).bits + 64):
        low, high, ratio = (
            gmpy2.mpfr(read_array(value, name).item())
            for value, name in [(lambda_1, "lambda_1"), (lambda_n, "lambda_n"), (rho, "rho")]
        )
        if not low < high:
            raise ValueError(f"λ₁ = {short(low, 6)} must be less than λₙ = {short(high, 6)}.")
        if not 0 < ratio <= 1:
            raise ValueError(f"rho must be above 0 and at most 1, not {rho}.")
        inner = [low + (high - low) * i / (n - 1) * ratio ** (n - 1 - i) for i in range(n - 1)]
    return np.asarray(Arithmetic(precision).vector([*inner, high], "eigenvalues"))
