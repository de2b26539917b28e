"""Block Arnoldi, with block GMRES."""

from ...processes.block_arnoldi import block_arnoldi
from ...solvers.block_gmres import block_gmres
from .method import Method, orthogonality_of

METHOD = Method(
    process=block_arnoldi,
    solvers={"block_gmres": block_gmres},
    theorem="block_arnoldi",
    projected="H",
    losses=orthogonality_of("U"),
    whole_basis=True,
)
