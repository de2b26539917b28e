"""What all values share, and the simplest of them: one number of a format."""

import numbers
import operator
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    from .arithmetic import Arithmetic

# NumPy functions that only read values out or compare them.
_READ_OUTS = {np.column_stack, np.stack, np.vstack, np.hstack, np.concatenate, np.diag, np.shape}
_READ_OUTS |= {np.array_equal, np.allclose, np.isclose, np.count_nonzero, np.ndim, np.size}


class MixedFormatsError(ValueError, TypeError):
    """An operation would have left the arithmetic."""


class Value:
    """A scalar, vector or matrix that belongs to one arithmetic and never changes."""

    __slots__ = ("_arithmetic",)
    _arithmetic: "Arithmetic"
    __array_ufunc__ = None  # NumPy's operators then defer to ours, which refuse in words

    def __array_function__(self, function: Any, types: Any, args: Any, kwargs: Any) -> Any:
        if function in _READ_OUTS:
            return function(*map(_read_out, args), **kwargs)
        raise MixedFormatsError(
            f"numpy.{function.__name__} would compute in float64, not {self._arithmetic.format}: "
            "use + - * / @, norm and sqrt, or read the values out with np.asarray first."
        )

    def _shares_arithmetic(self, other: Any, kind: type) -> bool:
        return isinstance(other, kind) and other._arithmetic is self._arithmetic  # type: ignore

    def _number(self, other: Any, symbol: str) -> Any:
        """The engine's number for a scalar operand. A plain number is an input, rounded once."""
        if type(other) is Scalar and other._arithmetic is self._arithmetic:
            return other._value
        if isinstance(other, numbers.Real):
            return self._arithmetic._constant(other)
        raise self._refusal(symbol, other)

    def _refusal(self, symbol: str, other: Any, *_: Any) -> MixedFormatsError:
        fmt = self._arithmetic.format
        if isinstance(other, Value) and other._arithmetic.format != fmt:
            problem = f"would mix {fmt} with {other._arithmetic.format}"
        elif isinstance(other, Value) and other._arithmetic is not self._arithmetic:
            problem = "would mix the values of two Arithmetic objects, each with its own count"
        elif isinstance(other, Value | numbers.Real):
            kinds = (
                type(value).__name__.lower().replace("multiple", "vector")
                for value in (self, other)
            )
            return MixedFormatsError("{} is not defined for a {} and a {}.".format(symbol, *kinds))
        else:
            what = "NumPy array" if isinstance(other, np.ndarray) else type(other).__name__
            problem = f"would mix the format {fmt} with a bare {what}"
        return MixedFormatsError(
            f"This {symbol} {problem}: bring both operands in through the same Arithmetic, "
            "with .matrix(), .vector() or .scalar()."
        )

    def __radd__(self, other: Any) -> Any:
        raise self._refusal("+", other)

    def __rsub__(self, other: Any) -> Any:
        raise self._refusal("-", other)

    def __rtruediv__(self, other: Any) -> Any:
        raise self._refusal("/", other)

    def __rmatmul__(self, other: Any) -> Any:
        raise self._refusal("@", other)


def _read_out(argument: Any) -> Any:
    if isinstance(argument, list | tuple):
        return [_read_out(item) for item in argument]
    return np.asarray(argument) if isinstance(argument, Value) else argument


def _comparison(compare: Callable[[Any, Any], Any]) -> Any:
    """Comparisons are exact, so any number may take part."""
    return lambda self, other: compare(
        self._value, other._value if type(other) is Scalar else other
    )


class Scalar(Value):
    __slots__ = ("_value",)

    def __init__(self, arithmetic: "Arithmetic", value: Any) -> None:
        self._arithmetic = arithmetic
        self._value = value

    def __add__(self, other: Any) -> "Scalar":
        arithmetic = self._arithmetic
        return Scalar(arithmetic, arithmetic._engine.add(self._value, self._number(other, "+")))

    __radd__ = __add__

    def __sub__(self, other: Any) -> "Scalar":
        engine = self._arithmetic._engine
        minus_other = engine.negate(self._number(other, "-"))
        return Scalar(self._arithmetic, engine.add(self._value, minus_other))

    def __rsub__(self, other: Any) -> "Scalar":
        return Scalar(self._arithmetic, self._number(other, "-")) - self

    def __mul__(self, other: Any) -> Any:
        if type(other) is not Scalar and isinstance(other, Value):
            return other.__rmul__(self)  # type: ignore
        engine = self._arithmetic._engine
        return Scalar(self._arithmetic, engine.multiply(self._value, self._number(other, "*")))

    __rmul__ = __mul__

    def __truediv__(self, other: Any) -> "Scalar":
        engine = self._arithmetic._engine
        return Scalar(self._arithmetic, engine.divide(self._value, self._number(other, "/")))

    def __rtruediv__(self, other: Any) -> "Scalar":
        return Scalar(self._arithmetic, self._number(other, "/")) / self

    def __pow__(self, exponent: int) -> "Scalar":
        if exponent != 2:
            raise ValueError("Only squares can be written as powers: use *, / or sqrt.")
        return self * self

    def __neg__(self) -> "Scalar":
        return Scalar(self._arithmetic, self._arithmetic._engine.negate(self._value))

    def __abs__(self) -> "Scalar":
        if not self._value:  # which may be -0
            return Scalar(self._arithmetic, self._arithmetic._engine.zero)
        return -self if self._value < 0 else self

    __eq__ = _comparison(operator.eq)
    __ne__ = _comparison(operator.ne)
    __lt__ = _comparison(operator.lt)
    __le__ = _comparison(operator.le)
    __gt__ = _comparison(operator.gt)
    __ge__ = _comparison(operator.ge)

    def __hash__(self) -> int:
        return hash(self._value)

    def __bool__(self) -> bool:
        return bool(self._value)

    def __float__(self) -> float:
        return float(self._value)

    def as_integer_ratio(self) -> tuple[int, int]:
        numerator, denominator = self._value.as_integer_ratio()
        return int(numerator), int(denominator)

    def __array__(self, dtype: Any = None, copy: Any = None) -> np.ndarray:
        return np.array(self._value, dtype=dtype)

    def __format__(self, spec: str) -> str:
        return format(self._value, spec) if spec else str(self._value)

    def __repr__(self) -> str:
        return f"<{self._value} in {self._arithmetic.format}>"


def sqrt(a: Scalar) -> Scalar:
    """The correctly rounded square root of an arithmetic's scalar.

    Examples
    --------
    >>> from exact_lanczos import Arithmetic
    >>> float(sqrt(Arithmetic("float16").scalar(2)))
    1.4140625
    """
    if not isinstance(a, Scalar):
        raise MixedFormatsError("sqrt takes an arithmetic's scalar: make one with .scalar(a).")
    return Scalar(a._arithmetic, a._arithmetic._engine.sqrt(a._value))
