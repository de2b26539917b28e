"""The user's own matrix, as part of the settings."""

import hashlib
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..arithmetic.entries import Entries, read_entries, read_vector


@dataclass(frozen=True)
class Data:
    """A and, if given, b, in float64. Two records are equal if their names and all bits are."""

    name: str
    digest: str
    A: Entries = field(compare=False, repr=False)
    b: np.ndarray | None = field(compare=False, repr=False)

    @classmethod
    def of(cls, A: Any, b: Any = None, name: str = "A") -> "Data":
        A = read_entries(A)
        A = A.with_data(A.data.astype(float))
        if b is not None:
            b = read_vector(b, "b").astype(float)
            if b.size != A.shape[0]:
                raise ValueError(f"b has {b.size} entries, but A has {A.shape[0]} rows.")
        digest = hashlib.sha256(repr(A.shape).encode())
        for array in (A.indptr, A.indices, A.data, *([] if b is None else [b])):
            digest.update(array.tobytes())
        return cls(name, digest.hexdigest(), A, b)

    @property
    def right_hand_side(self) -> np.ndarray:
        return np.ones(self.A.shape[0]) if self.b is None else self.b
