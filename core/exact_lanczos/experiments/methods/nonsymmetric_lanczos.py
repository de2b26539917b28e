"""Nonsymmetric Lanczos with w = v, with BiCG and QMR."""

from typing import Any

import numpy as np

from ...analysis.accurate import Report
from ...analysis.orthogonality import loss_of_orthogonality
from ...processes.nonsymmetric_lanczos import nonsymmetric_lanczos
from ...solvers.bicg import bicg
from ...solvers.qmr import qmr
from .method import Method


def _losses(run: Any, columns: int, report: Report) -> dict[str, np.ndarray]:
    V, W = run.V[:, :columns], run.W[:, :columns]
    return {"W, V": loss_of_orthogonality(V, W=W, progress=report)}


METHOD = Method(
    process=nonsymmetric_lanczos,
    solvers={"bicg": bicg, "qmr": qmr},
    theorem="nonsymmetric_lanczos",
    losses=_losses,
    orthogonal="bi-orthogonal",
)
