"""The part of `Settings` that only this tab uses. It loads no numerics."""

from dataclasses import dataclass

from ..rules import MOST_N, Whole, choice, setting
from .registry import REGISTRY


@dataclass(frozen=True, kw_only=True)
class MethodSettings:
    process: str = choice(
        "process",
        "how the basis is built, on the methods tab",
        **{name: entry.label for name, entry in REGISTRY.items()},
    )
    solver: str = choice(
        "solver",
        "a solver built on the process; auto is its first",
        auto="auto",
        **{name: label for entry in REGISTRY.values() for name, label in entry.solvers.items()},
    )
    block_size: int = setting(2, Whole(1, 16), "block size", "columns in a block method's blocks")
    block_qr: str = choice(
        "QR of a block",
        "which Gram-Schmidt a block method uses",
        modified="modified Gram-Schmidt",
        classical="classical Gram-Schmidt",
    )
    disturbance: str = choice(
        "arbitrary input",
        "what makes the methods tab's input arbitrary",
        dense="dense: a random basis",
        random_b="random b",
        spoiled_matrix="ε in a corner of A",
        spoiled_b="ε added to all of b",
    )
    degree: int | None = setting(
        None,
        Whole(1, MOST_N, automatic=True),
        "degree d",
        "the size of the structured part of A, before an arbitrary trailing block; auto is n",
    )
    extra_rows: int = setting(
        0, Whole(0, MOST_N), "extra rows", "how many more rows than columns A has, for Golub-Kahan"
    )
