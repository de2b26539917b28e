"""Golub-Kahan bidiagonalisation, with LSQR."""

from ...processes.golub_kahan import golub_kahan
from ...solvers.lsqr import lsqr
from .method import Method, orthogonality_of

METHOD = Method(
    process=golub_kahan,
    solvers={"lsqr": lsqr},
    theorem="golub_kahan",
    projected="L",
    losses=lambda *given: orthogonality_of("S")(*given) | orthogonality_of("W")(*given),
)
