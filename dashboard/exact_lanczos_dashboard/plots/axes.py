"""A logarithmic axis with a lane for exact zeros under it.

Heights are log10 of the values, on a linear axis: a real log axis can show neither zero nor the
numbers of a format wider than float64.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from exact_lanczos.arithmetic.text import log10

ZERO_LABEL = "exactly 0"
_DEPTH = 4  # decades shown below the unit roundoff
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def exponents(values: np.ndarray) -> np.ndarray:
    """log10 of each magnitude; -inf for an exact zero."""
    if values.dtype == object:
        return np.array([log10(value) for value in values], dtype=float)
    with np.errstate(divide="ignore"):
        return np.log10(np.abs(values.astype(float)))


@dataclass(frozen=True)
class Axes:
    last_k: int
    floor: int
    ceiling: int

    @classmethod
    def around(cls, curves: Iterable[np.ndarray], last_k: int, log_u: float | None) -> "Axes":
        """Some of every curve shows, but none drags the floor far below the unit roundoff."""
        finite = [kept for curve in curves if (kept := curve[np.isfinite(curve)]).size]
        highest = max((curve.max() for curve in finite), default=0.0)
        lowest = min((curve.min() for curve in finite), default=0.0)
        if log_u is not None:
            # Set by the format where it can be, so that most settings share their axes.
            tops = [max(curve.min(), curve.max() - _DEPTH) for curve in finite]
            lowest, highest = min([log_u - _DEPTH / 2, *tops]), max(highest, 1.0)
        return cls(max(last_k, 1), math.floor(min(lowest, 0)), math.ceil(max(highest, 1)))

    def held(self, fitted: "Axes", dragging: str) -> "Axes":
        """During a drag an axis stands still, or only grows if the slider sets its extent."""
        if dragging in ("n", "steps"):
            return replace(self, last_k=max(self.last_k, fitted.last_k))
        if dragging in ("precision", "epsilon"):
            return replace(self, floor=min(self.floor, fitted.floor))
        return self

    @property
    def lane(self) -> float:
        """The height at which zeros are drawn."""
        return self.floor - 0.13 * (self.ceiling - self.floor)

    @property
    def lane_edges(self) -> tuple[float, float]:
        half = 0.06 * (self.ceiling - self.floor)
        return self.lane - half, self.lane + half

    @property
    def x_range(self) -> tuple[float, float]:
        return -0.015 * self.last_k, 1.025 * self.last_k

    @property
    def y_range(self) -> tuple[float, float]:
        return self.lane_edges[0], self.ceiling + 0.04 * (self.ceiling - self.floor)

    @property
    def ticks(self) -> list[tuple[float, str]]:
        steps = (m * 10**p for p in range(12) for m in (1, 2, 4, 5))
        step = next(s for s in steps if (self.ceiling - self.floor) / s <= 5.5)
        powers = range(math.ceil(self.floor / step) * step, self.ceiling + 1, step)
        return [(self.lane, ZERO_LABEL), *((power, power_of_ten(power)) for power in powers)]


def power_of_ten(power: int) -> str:
    return {0: "1", 1: "10"}.get(power) or f"10{str(power).translate(_SUPERSCRIPTS)}"
