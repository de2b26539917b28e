"""Vectors of a format, and their norm."""

import math
import operator
from typing import TYPE_CHECKING, Any

import numpy as np

from . import sparse
from .engine import ROUNDED
from .scalars import MixedFormatsError, Scalar, Value

if TYPE_CHECKING:
    from .arithmetic import Arithmetic


class Vector(Value):
    """Holds an array of all entries or, while they are few, a dict of the nonzeros."""

    __slots__ = ("_data", "_n")

    def __init__(self, arithmetic: "Arithmetic", n: int, data: Any) -> None:
        self._arithmetic = arithmetic
        self._n = n
        self._data = data
        if type(data) is dict and len(data) > arithmetic._engine.most_sparse_entries(n):
            self._data = self._dense()

    def _dense(self) -> np.ndarray:
        data = self._data
        if type(data) is not dict:
            return data
        dense = self._arithmetic._engine.zeros(self._n)
        for i, value in data.items():
            dense[i] = value
        return dense

    def _nonzeros(self) -> Any:
        data = self._data
        return list(data.values()) if type(data) is dict else data[np.flatnonzero(data)]

    def _check(self, other: Any, symbol: str) -> None:
        if not isinstance(other, Vector) or other._arithmetic is not self._arithmetic:
            raise self._refusal(symbol, other)
        if other._n != self._n:
            raise ValueError(f"{symbol} needs vectors of one length, not {self._n} and {other._n}.")

    def _plus(self, sign: float, other: "Vector") -> "Vector":
        self._check(other, "+" if sign > 0 else "-")
        arithmetic, y = self._arithmetic, self._data
        engine = arithmetic._engine
        if other is arithmetic._postponed:
            arithmetic._postponed = None
            data: Any = engine.axpy(self._dense(), sign, other._a, other._x)
        elif type(y) is dict and type(other._data) is dict:
            data = sparse.add(engine, y, sign, other._data)
        else:
            data = engine.axpy(self._dense(), sign, engine.one, other._dense())
        return Vector(arithmetic, self._n, data)

    def __add__(self, other: "Vector") -> "Vector":
        return self._plus(1.0, other)

    def __sub__(self, other: "Vector") -> "Vector":
        return self._plus(-1.0, other)

    def __mul__(self, other: Any) -> "Vector":
        if isinstance(other, Vector):
            return self._entrywise(other, "*")
        arithmetic, a, x = self._arithmetic, self._number(other, "*"), self._data
        if type(x) is dict and abs(a) < math.inf:
            return Vector(arithmetic, self._n, sparse.scale(arithmetic._engine, a, x))
        if arithmetic._may_reorder:
            return Multiple(arithmetic, a, self._dense())
        return Vector(arithmetic, self._n, arithmetic._engine.scale(a, self._dense()))

    __rmul__ = __mul__

    def __truediv__(self, other: Any) -> "Vector":
        if isinstance(other, Vector):
            return self._entrywise(other, "/")
        engine, a = self._arithmetic._engine, self._number(other, "/")
        if type(self._data) is dict and a and a == a:
            return Vector(self._arithmetic, self._n, sparse.shrink(engine, self._data, a))
        return Vector(self._arithmetic, self._n, engine.shrink(self._dense(), a))

    def _entrywise(self, other: "Vector", symbol: str) -> "Vector":
        self._check(other, symbol)
        data = self._arithmetic._engine.entrywise(self._dense(), other._dense(), symbol == "/")
        return Vector(self._arithmetic, self._n, data)

    def __matmul__(self, other: Any) -> Any:
        if not isinstance(other, Vector) and hasattr(other, "_arithmetic"):
            return other.__rmatmul__(self)
        self._check(other, "@")
        engine, x, y = self._arithmetic._engine, self._data, other._data
        if type(x) is dict and type(y) is dict:
            return Scalar(self._arithmetic, sparse.dot(engine, x, y))
        return Scalar(self._arithmetic, engine.dot(self._dense(), other._dense()))

    def __neg__(self) -> "Vector":
        negate, x = self._arithmetic._engine.negate, self._data
        data = {i: negate(value) for i, value in x.items()} if type(x) is dict else negate(x)
        return Vector(self._arithmetic, self._n, data)

    def __len__(self) -> int:
        return self._n

    @property
    def shape(self) -> tuple[int]:
        return (self._n,)

    def __getitem__(self, index: int) -> Scalar:
        i, data = range(self._n)[operator.index(index)], self._data
        value = data.get(i, self._arithmetic._engine.zero) if type(data) is dict else data.item(i)
        return Scalar(self._arithmetic, value)

    def __array__(self, dtype: Any = None, copy: Any = None) -> np.ndarray:
        return np.array(self._dense(), dtype=dtype)

    def __repr__(self) -> str:
        return f"<{np.array2string(self._dense(), threshold=12)} in {self._arithmetic.format}>"


class Multiple(Vector):
    """a x, put off so that `y - a * x` takes one pass over memory. Both operations still round.

    The arithmetic remembers the one product whose roundings it has yet to count.
    """

    __slots__ = ("_a", "_x")

    def __init__(self, arithmetic: "Arithmetic", a: Any, x: np.ndarray) -> None:
        arithmetic._catch_up()
        self._arithmetic, self._n, self._a, self._x = arithmetic, len(x), a, x
        arithmetic._postponed = self

    def __getattr__(self, name: str) -> Any:
        if name != "_data":
            raise AttributeError(name)
        arithmetic = self._arithmetic
        if arithmetic._postponed is self:
            arithmetic._postponed, engine = None, arithmetic._engine
        else:  # a sum has counted these roundings already
            engine = arithmetic._new_engine()
        self._data = engine.scale(self._a, self._x)
        return self._data


def norm(x: Vector) -> Scalar:
    """fl(sqrt(fl(x_1²) + ... + fl(x_n²))), unscaled, counted as one operation.

    It is exact if nothing in it rounded, or if x has one nonzero entry and its magnitude came back.

    Examples
    --------
    >>> from exact_lanczos import Arithmetic
    >>> half = Arithmetic("float16")
    >>> float(norm(half.vector([0, -0.1]))), half.rounded
    (0.0999755859375, 0)
    """
    if not isinstance(x, Vector):
        raise MixedFormatsError("norm takes an arithmetic's vector: make one with .vector(v).")
    arithmetic = x._arithmetic
    before, engine = arithmetic.rounded, arithmetic._engine
    result = engine.sqrt((x @ x)._value)
    if engine.tally[ROUNDED] > before:
        data = x._data
        single = (len(data) if type(data) is dict else np.count_nonzero(data)) == 1
        exact = single and x._nonzeros()[0] in (result, engine.negate(result))
        engine.tally[ROUNDED] = before + (not exact)
    return Scalar(arithmetic, result)


def measured_norm(x: Vector) -> Scalar:
    """The norm as an observer measures it. It is not in the format: never compute with it."""
    engine, data = x._arithmetic._engine, x._data
    if type(data) is dict:
        data = np.array([engine.zero, *data.values()])
    return Scalar(x._arithmetic, engine.measure(data))


def is_zero(x: Vector) -> bool:
    data = x._data
    return not (data if type(data) is dict else data.any())
