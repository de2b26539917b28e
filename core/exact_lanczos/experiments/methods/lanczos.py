"""Lanczos, with MINRES."""

from ...processes.lanczos import lanczos
from ...solvers.minres import minres
from .method import Method

METHOD = Method(process=lanczos, solvers={"minres": minres}, theorem="lanczos")
