"""Arnoldi, with GMRES."""

from ...processes.arnoldi import arnoldi
from ...solvers.gmres import gmres
from .method import Method

METHOD = Method(
    process=arnoldi, solvers={"gmres": gmres}, theorem="arnoldi", projected="H", whole_basis=True
)
