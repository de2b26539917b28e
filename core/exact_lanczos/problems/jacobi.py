"""Jacobi matrices: forming them accurately from a spectrum, and disguising them."""

from typing import Any

import gmpy2
import numpy as np

from ..arithmetic.entries import Entries
from ..arithmetic.text import log10
from .rkpw import rkpw


def merge_nodes(nodes: np.ndarray, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The distinct nodes in ascending order, each with its total weight."""
    distinct, owner = np.unique(nodes, return_inverse=True)
    totals = np.zeros(distinct.size, dtype=weights.dtype)
    np.add.at(totals, owner, weights)
    return distinct, totals


def accurate_jacobi(nodes: np.ndarray, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The exact Jacobi matrix of distinct, ascending nodes, rounded to float64.

    rkpw's errors are small beside the largest node, so the closest pair sets the working precision.
    """
    with gmpy2.context(precision=128):
        gaps = np.diff(nodes)
        digits = log10(np.abs(nodes).max()) - log10(gaps.min()) if gaps.size else 0
    with gmpy2.context(precision=128 + max(0, round(3.33 * digits))):
        alpha, beta_squared = [None] * nodes.size, [None] * nodes.size
        rkpw([*map(gmpy2.mpfr, nodes)], [*map(gmpy2.mpfr, weights)], alpha, beta_squared)
        beta = [gmpy2.sqrt(square) for square in beta_squared[1:]]
        return np.array(alpha, dtype=float), np.array(beta, dtype=float)


def tridiagonal(diagonal: np.ndarray, off_diagonal: np.ndarray) -> Entries:
    i = np.arange(len(diagonal))
    rows, columns = np.concatenate([i, i[1:], i[:-1]]), np.concatenate([i, i[:-1], i[1:]])
    data = np.concatenate([diagonal, off_diagonal, off_diagonal])
    return Entries.from_triplets((i.size, i.size), rows, columns, data)


def signed_permutation(n: int, random: np.random.RandomState) -> tuple[np.ndarray, np.ndarray]:
    """(permutation, signs), meaning P e_j = signs[j] e_permutation[j]."""
    return random.permutation(n), random.choice([-1.0, 1.0], n)


def permuted(T: Entries, permutation: Any, signs: np.ndarray) -> Entries:
    """P T Pᵀ, for float64 entries."""
    data = T.data * signs[T.rows] * signs[T.indices]
    return Entries.from_triplets(T.shape, permutation[T.rows], permutation[T.indices], data)
