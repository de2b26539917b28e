"""Does a problem meet the hypotheses under which a process computes exactly?"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import gmpy2
import numpy as np

from ..arithmetic.arithmetic import Arithmetic
from ..arithmetic.entries import Entries, read_entries, read_vector
from ..arithmetic.formats import Format, Precision, as_format
from ..arithmetic.matrices import entries_of
from ..arithmetic.text import log10, short, subscript
from ..processes.projected import zeros


@dataclass(frozen=True, eq=False, repr=False)
class Structure:
    """What `find_structure` found. Positions count from 0, as in Python.

    Attributes
    ----------
    holds
        Whether every hypothesis that was checked holds.
    reason
        The finding, in one sentence.
    failed
        The first hypothesis that fails: "pattern", "rounding", "range", or None.
    entry
        What breaks it: (i, j) in A or (i,) in the starting vector; None if no entry is to blame.
    d, permutation, signs, P
        Wherever the pattern holds: the degree, and the signed permutation with
        P e_j = signs[j] e_permutation[j]. Its first d columns are the basis.
    """

    holds: bool
    reason: str
    failed: str | None = None
    entry: tuple[int, ...] | None = None
    d: int | None = None
    permutation: np.ndarray | None = None
    signs: np.ndarray | None = None

    @cached_property
    def P(self) -> np.ndarray | None:
        if self.permutation is None:
            return None
        n = self.permutation.size
        P = zeros((n, n), np.dtype(float))
        P[self.permutation, np.arange(n)] = self.signs
        return P

    def __bool__(self) -> bool:
        return self.holds

    def __repr__(self) -> str:
        return f"<Structure {'holds' if self.holds else 'fails'}: {self.reason}>"


def find_structure(A: Any, v: Any, precision: Precision = None) -> Structure:
    """Test whether A = P T Pᵀ and v = β₁ P e₁, for a Jacobi matrix T and a signed permutation P.

    If the degree d is below n, the rest of A may be anything. The time is linear in the nonzeros.
    Given a `precision`, A and v are rounded to it first, and the other hypotheses are checked too:
    rounding is to nearest, and every β² lies in the normal range.

    Examples
    --------
    >>> find_structure([[2, -1], [-1, 2]], [0, 3]).permutation.tolist()
    [1, 0]
    >>> find_structure([[2, 1e-3], [1e-3, 2]], [1, 0], precision="float16").failed
    'range'
    """
    fmt = None if precision is None else as_format(precision)
    A, v = read_entries(A), read_vector(v, "v")
    if A.shape != (v.size, v.size):
        raise ValueError(f"A must be square and fit v, not {A.shape} with {v.size} entries in v.")
    if fmt is not None:
        arithmetic = Arithmetic(fmt)
        A, v = entries_of(arithmetic.matrix(A)), np.asarray(arithmetic.vector(v))
    support = np.flatnonzero(v).tolist()
    if not support:
        raise ValueError("v is the zero vector, which spans no Krylov subspace.")
    if len(support) > 1:
        return _broken(f"the starting vector has {len(support)} nonzero entries, not 1", support[1])
    if (position := A.asymmetry()) is not None:
        return _broken("A is not symmetric: A[{0}, {1}] ≠ A[{1}, {0}]".format(*position), *position)
    return _walk(A, support[0], v[support[0]], fmt)


def _broken(reason: str, *entry: int) -> Structure:
    return Structure(False, reason[0].upper() + reason[1:] + ".", "pattern", entry)


def _walk(A: Entries, start: int, beta_1: Any, fmt: Format | None) -> Structure:
    """Follow the one nonzero of the Lanczos vectors: each row may lead on to one new index only."""
    indptr, indices = A.indptr.tolist(), A.indices.tolist()
    path, links, previous = [start], [], -1
    while True:
        i = path[-1]
        onward = [e for e in range(indptr[i], indptr[i + 1]) if indices[e] not in (i, previous)]
        if len(onward) > 1:
            extra = min(reversed(onward), key=lambda e: abs(A.data[e]))  # the likeliest intruder
            return _broken(
                f"A[{i}, {indices[extra]}] = {short(A.data[extra])} gives Lanczos vector "
                f"{len(path) + 1} more than one nonzero entry",
                i,
                indices[extra],
            )
        if not onward:
            break
        links.append(onward[0])
        path.append(indices[onward[0]])
        previous = i
    n, d = A.shape[0], len(path)
    betas = np.concatenate([[beta_1], A.data[links]])
    signs = np.concatenate([np.cumprod(np.where(betas > 0, 1.0, -1.0)), np.ones(n - d)])
    unvisited = np.ones(n, dtype=bool)
    unvisited[path] = False
    found = Structure(
        True,
        "A is a Jacobi matrix up to a signed permutation, and the starting vector picks its first "
        f"row (d = {d}{f' < n = {n}' if d < n else ''}).",
        d=d,
        permutation=np.concatenate([path, np.flatnonzero(unvisited)]),
        signs=signs,
    )
    if fmt is None:
        return found
    if fmt.rounding != "nearest":
        reason = (
            f"The root of a rounded square is exact only when rounding to nearest, not in {fmt}."
        )
        return replace(found, holds=False, failed="rounding", reason=reason)
    if (j := first_square_out_of_range(betas, fmt)) is not None:
        entry = (path[j], path[j - 1]) if j else (start,)
        reason = range_sentence(f"β{subscript(j + 1)}", betas[j], fmt)
        return replace(found, holds=False, failed="range", entry=entry, reason=reason)
    return found


def first_square_out_of_range(values: np.ndarray, fmt: Format) -> int | None:
    """The index of the first of these nonzero values whose exact square is not a normal number."""
    exponents = np.log10(abs(values)) if values.dtype == float else np.array([*map(log10, values)])
    exact = gmpy2.context(precision=2 * max(fmt.bits, 53))
    for j in np.flatnonzero(2 * abs(exponents) > (fmt.emax - 2) * np.log10(2)):  # near an end
        if not fmt.smallest_normal <= exact.square(values.item(j)) <= fmt.largest:
            return int(j)
    return None


def range_sentence(name: str, value: Any, fmt: Format) -> str:
    where = (
        f"below {fmt.name}'s normal range, which ends at {short(fmt.smallest_normal)}"
        if log10(value) < 0
        else f"above {fmt.name}'s range, which ends at {short(fmt.largest)}"
    )
    return f"The square of {name} = {short(value).lstrip('-')} lies {where}."
