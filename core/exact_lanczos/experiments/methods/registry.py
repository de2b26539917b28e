"""The methods on offer. It loads no numerics, since the settings take their choices from here.

An entry's key names its module in this package, which defines `METHOD`.
"""

from dataclasses import dataclass
from importlib import import_module
from typing import TYPE_CHECKING, Any, Literal

if TYPE_CHECKING:
    from .method import Method


@dataclass(frozen=True)
class Entry:
    """What controls and help texts know of a method. The first solver is its default."""

    label: str
    solvers: dict[str, str]
    takes: Literal["symmetric", "square", "any"]
    blocks: bool = False


REGISTRY = {
    "arnoldi": Entry("Arnoldi", {"gmres": "GMRES"}, "square"),
    "lanczos": Entry("Lanczos", {"minres": "MINRES"}, "symmetric"),
    "nonsymmetric_lanczos": Entry("nonsymmetric Lanczos", {"bicg": "BiCG", "qmr": "QMR"}, "square"),
    "golub_kahan": Entry("Golub-Kahan", {"lsqr": "LSQR"}, "any"),
    "block_lanczos": Entry("block Lanczos", {"block_cg": "block CG"}, "symmetric", blocks=True),
    "block_arnoldi": Entry("block Arnoldi", {"block_gmres": "block GMRES"}, "square", blocks=True),
}


def load(process: str) -> "Method":
    return import_module(f"{__package__}.{process}").METHOD


def solver_of(process: str, solver: str) -> str:
    """The solver if it is built on this process, or else the process's default."""
    solvers = REGISTRY[process].solvers
    return solver if solver in solvers else next(iter(solvers))


def methods_for(A: Any) -> list[str]:
    """The values of the `process` setting that can take this matrix.

    Examples
    --------
    >>> methods_for([[1, 2, 3], [4, 5, 6]])
    ['golub_kahan']
    """
    from ...arithmetic.entries import read_entries

    A = read_entries(A)
    square = A.shape[0] == A.shape[1]
    fits = {"any": True, "square": square, "symmetric": square and A.asymmetry() is None}
    return [process for process, entry in REGISTRY.items() if fits[entry.takes]]
