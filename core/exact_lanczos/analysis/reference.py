"""What a solver would give in exact arithmetic, checked by running it in two precisions."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import gmpy2
import numpy as np

from ..arithmetic.entries import Entries
from ..arithmetic.formats import Format, Precision, as_format
from ..arithmetic.text import log10
from ..processes.driver import Progress, Stop
from ..processes.inputs import step_count
from ..solvers.cg_lanczos import cg_lanczos
from . import diagonal_cg
from .accurate import column_norms, rounded_problem
from .definite import TooCostly

GUARD_BITS = 32  # how much more accurate the reference is than the run it judges
CHECK_BITS = 64  # how far apart the two precisions are
MOST_BYTES = 1e9  # in the histories of vectors, where the effort is limited
_ENDINGS = (Stop.INVARIANT_SUBSPACE, Stop.CONVERGED, Stop.LEAST_SQUARES)


@dataclass(frozen=True, eq=False, repr=False)
class Reference:
    """The steps on which two precisions agreed.

    Attributes
    ----------
    steps, X, residual_norms
        As in a solver's run, in object arrays.
    ended
        Whether the exact method ends there, having solved the problem.
    digits
        The working precision that it took.
    accuracy
        The relative error that the iterates and residual norms stay below.
    run
        The run in that precision. Only its first `steps` steps are checked.
    """

    steps: int
    X: np.ndarray
    residual_norms: np.ndarray
    ended: bool
    digits: int
    accuracy: Any
    run: Any
    block_size: int

    def __repr__(self) -> str:
        return f"<Reference: {self.steps} exact steps, checked in {self.digits} digits>"


def exact_reference(
    A: Any,
    b: Any,
    steps: int | None = None,
    solver: Callable[..., Any] = cg_lanczos,
    *,
    precision: Precision = "float64",
    effort: float = math.inf,
    progress: Progress = False,
) -> Reference:
    """Run a solver in rising precision until two precisions agree on every step.

    Parameters
    ----------
    A, b, steps
        As for the solver. The exact method ends after n steps at the latest.
    solver
        Any of the library's solvers. For an x0 or other options, pass a `functools.partial`.
    precision
        That of the run to be judged. A and b are rounded to it first, and the reference is good to
        32 more bits.
    effort
        A limit on the work, in about seconds but counted in operations, so that results repeat.
        At the limit, the reference holds fewer steps than were asked for.

    Examples
    --------
    >>> reference = exact_reference([[2, 1], [1, 2]], [1, 0])
    >>> reference.X[:, -1].astype(float).round(6).tolist(), reference.ended
    ([0.666667, -0.333333], True)
    """
    A, b = rounded_problem(A, b, precision)
    p, fmt = b.size // len(b), as_format(precision)
    steps = _exact_steps(A, b, steps)
    check_affordable(A, b, steps, fmt, effort)
    if solver is cg_lanczos and diagonal_cg.applies(A, b):
        solver = diagonal_cg.diagonal_cg
    bits, wanted = _first_bits(A, b, fmt), fmt.bits + GUARD_BITS
    horizon = _affordable(A, b, steps, bits, effort)
    while True:
        effort -= horizon * _seconds_per_step(A, bits) * p
        coarse, fine = (
            solver(A, b, horizon, precision=width, progress=progress)
            for width in (bits, bits + CHECK_BITS)
        )
        found = _agreement(coarse, fine, wanted, p)
        broke_down = found.steps == fine.steps == coarse.steps < horizon
        if found.ended or found.steps == steps or broke_down:
            return found
        if bits > 2**17:  # an exact breakdown, seen through noise, never settles
            return found
        if found.steps < horizon:
            # Digits are lost at worst like k², so this aims at the last step without overshooting.
            bits = round(bits * min(3.0, 0.1 + (steps / max(found.steps, 1)) ** 2))
        horizon = _affordable(A, b, min(steps, 3 * found.steps + 10), bits, effort)
        if horizon <= found.steps:
            return found


def check_affordable(A: Entries, b: np.ndarray, steps: int, fmt: Format, effort: float) -> None:
    """Refuse a reference that could not reach even 15 steps."""
    steps = min(_exact_steps(A, b, steps), 15)
    if _affordable(A, b, steps, _first_bits(A, b, fmt), effort) < steps:
        raise TooCostly("The exact reference would be too costly at this size, and is left out.")


def by_step(X: np.ndarray, block_size: int) -> np.ndarray:
    """One column for each step: a block method's p columns are stacked."""
    return X.reshape(len(X) * block_size, -1, order="F")


def _agreement(coarse: Any, fine: Any, wanted: int, p: int) -> Reference:
    count = min(coarse.steps, fine.steps) + 1
    with gmpy2.context():
        accuracy = gmpy2.mpfr(2) ** -wanted
        X_coarse, X_fine = (by_step(run.X, p)[:, :count] for run in (coarse, fine))
        same_x = column_norms(X_coarse - X_fine) <= accuracy * column_norms(X_fine)
        r_coarse, r = (run.residual_norms[:count].copy() for run in (coarse, fine))
        same = same_x & (abs(r_coarse - r) <= accuracy * r)
        k = int(np.argmin([*same, False])) - 1
        ended = k == fine.steps and fine.stop in _ENDINGS
        # Where the exact residual is zero, the computed one is noise that shrinks with precision.
        if k + 1 < count and same_x[k + 1] and max(r[k + 1], r_coarse[k + 1]) <= accuracy * r[k]:
            k, ended = k + 1, r[k + 1] * r_coarse[k + 1] == 0 or r[k + 1] * 2**16 < r_coarse[k + 1]
            k, r[k] = k - (not ended), gmpy2.mpfr(0)
    digits = int(fine.format.bits * math.log10(2))
    X = fine.X[:, : (k + 1) * p]
    return Reference(k, X, r[: k + 1], bool(ended), digits, accuracy, fine, p)


def _exact_steps(A: Entries, b: np.ndarray, steps: int | None) -> int:
    last = math.ceil(min(A.shape) * len(b) / b.size)
    return min(step_count(steps, last), last)


def _first_bits(A: Entries, b: np.ndarray, fmt: Format) -> int:
    # An entry too small to register would be lost alike in both precisions, unnoticed.
    return fmt.bits + GUARD_BITS + CHECK_BITS + 2 * max(_spread(A.data), _spread(b))


def _affordable(A: Entries, b: np.ndarray, steps: int, bits: int, effort: float) -> int:
    if effort == math.inf:
        return steps
    by_time = effort / (_seconds_per_step(A, bits) * b.size / len(b))
    return int(min(steps, by_time, MOST_BYTES / (6 * b.size * (96 + bits / 8))))


def _spread(values: np.ndarray) -> int:
    """Bits between the largest and the smallest nonzero magnitude."""
    with gmpy2.context():
        sizes = abs(values[values != 0])
        return (
            math.ceil((log10(sizes.max()) - log10(sizes.min())) / math.log10(2))
            if sizes.size
            else 0
        )


def _seconds_per_step(A: Entries, bits: int) -> float:
    """Both runs. A's entries are short, so products with them cost little more as bits grow."""
    return 2e-6 * (A.data.size * (0.3 + bits / 8000) + max(A.shape) * (4 + (bits / 1200) ** 1.6))
