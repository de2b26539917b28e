"""Block Lanczos, with block CG."""

from ...processes.block_lanczos import block_lanczos
from ...solvers.block_cg import block_cg
from .method import Method, orthogonality_of

METHOD = Method(
    process=block_lanczos,
    solvers={"block_cg": block_cg},
    theorem="block_lanczos",
    losses=orthogonality_of("U"),
)
