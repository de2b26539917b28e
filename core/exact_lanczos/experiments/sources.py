"""The linear system that the settings describe, in float64, before any rounding to the format."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import scipy.sparse

from ..arithmetic.entries import Entries, read_entries
from ..problems.dense import in_random_basis
from ..problems.jacobi import (
    accurate_jacobi,
    merge_nodes,
    permuted,
    signed_permutation,
    tridiagonal,
)
from ..problems.spectra import strakos
from .settings import Settings


@dataclass(frozen=True, eq=False)
class Problem:
    """A x = b, with sentences on anything surprising in how it came about."""

    A: scipy.sparse.csr_array
    b: np.ndarray
    notes: tuple[str, ...] = ()


def build_problem(settings: Settings) -> Problem:
    # RandomState, because NumPy promises that its stream never changes, and links rely on that.
    random = np.random.RandomState(settings.seed)
    kind = "structured" if settings.input == "structured" else settings.arbitrary
    if settings.source == "file":
        if settings.data is None:
            raise ValueError("No matrix is loaded: upload or paste one, or choose another problem.")
        return Problem(settings.data.A.to_scipy(), settings.scale * settings.data.right_hand_side)
    nodes, weights = spectrum_of(settings)
    d = np.unique(nodes).size
    merged = f"Only {d} of the {nodes.size} eigenvalues are distinct in float64, so d = {d} < n."
    if kind == "eigenbasis":
        A, b = read_entries(scipy.sparse.diags_array(nodes)), np.sqrt(weights)
    elif kind == "dense":
        dense, b = in_random_basis(nodes, np.sqrt(weights), random)
        A = read_entries(dense)
    else:
        A, b = _from_jacobi(*_jacobi(tuple(nodes), tuple(weights)), kind, settings, random)
    return Problem(A.to_scipy(), settings.scale * b, (merged,) * (d < nodes.size))


def spectrum_of(settings: Settings) -> tuple[np.ndarray, np.ndarray]:
    """Eigenvalues, which may repeat, and their weights."""
    nodes = strakos(settings.n, settings.lambda_1, settings.lambda_n, settings.rho)
    return nodes, np.ones(nodes.size)


@lru_cache(maxsize=16)
def _jacobi(nodes: tuple[float, ...], weights: tuple[float, ...]) -> tuple[np.ndarray, np.ndarray]:
    return accurate_jacobi(*merge_nodes(np.array(nodes), np.array(weights)))


def _from_jacobi(
    diagonal: np.ndarray,
    off_diagonal: np.ndarray,
    kind: str,
    settings: Settings,
    random: np.random.RandomState,
) -> tuple[Entries, np.ndarray]:
    d, T = diagonal.size, tridiagonal(diagonal, off_diagonal)
    b = np.zeros(d)
    b[0] = 1.0
    if kind == "random_b":
        b = random.uniform(-1, 1, d)
    elif kind == "spoiled_b":
        b += settings.epsilon
    elif kind == "spoiled_matrix":
        corners = scipy.sparse.coo_array(
            ([settings.epsilon] * 2, ([0, d - 1], [d - 1, 0])), T.shape
        )
        T = read_entries(T.to_scipy() + corners)
    if settings.permute:
        permutation, signs = signed_permutation(d, random)
        T, b[permutation] = permuted(T, permutation, signs), signs * b
    return T, b
