"""The residual and error curves that the settings prescribe, and how a point of one may move."""

from ..rules import POSITIVE
from ..settings import Settings

Curve = tuple[float, ...]

DEEPEST = 1e-12  # a preset's curve falls no further, however many points it has
LEAST_FALL = 0.999  # a moved error stays this factor away from its neighbours


def curves_of(settings: Settings) -> tuple[Curve, Curve]:
    """‖r_k‖ and ‖x - x_k‖_A for k = 0, ..., n - 1."""
    if settings.prescription == "drawn":
        if not (settings.residual_curve and settings.error_curve):
            raise ValueError("The drawn curves need at least one point each: or choose a preset.")
        return settings.residual_curve, settings.error_curve
    steps = range(n := settings.n)
    falling = [max(0.4, DEEPEST ** (1 / (n - 1))) ** k for k in steps]
    if settings.prescription == "zigzag":
        residuals, errors = [1.0 + k % 2 for k in steps], falling
    elif settings.prescription == "stagnation":
        residuals, errors = falling, [0.999**k for k in steps]
    else:
        corner = 3 * (n - 1) // 4
        drop = [1e-6 ** (max(k - corner, 0) / (n - 1 - corner)) for k in steps]
        residuals, errors = drop, [0.5 ** (k / n) * drop[k] for k in steps]
    return tuple(map(_tidy, residuals)), tuple(map(_tidy, errors))


def with_point_moved(settings: Settings, curve: str, k: int, value: float) -> tuple[Settings, str]:
    """Settings with point k of "residual_curve" or "error_curve" moved, and a hint if held back."""
    residuals, errors = map(list, curves_of(settings))
    value, hint = _tidy(min(max(value, POSITIVE.low), POSITIVE.high)), ""
    if curve == "residual_curve":
        residuals[k] = value
    else:
        rule = "CG's A-norm error falls at every step, so the point"
        if k > 0 and value > (highest := max(_tidy(errors[k - 1] * LEAST_FALL), errors[k])):
            value, hint = highest, f"Held back: {rule} at k = {k} stays below that at k = {k - 1}."
        if errors[k + 1 :] and value < (
            lowest := min(_tidy(errors[k + 1] / LEAST_FALL), errors[k])
        ):
            value, hint = lowest, f"Held back: {rule} at k = {k} stays above that at k = {k + 1}."
        errors[k] = value
    return settings.replace(
        prescription="drawn", residual_curve=residuals, error_curve=errors
    ), hint


def _tidy(value: float) -> float:
    """Four digits keep a link short, and hide the last bits of powers, which vary by machine."""
    return float(f"{value:.4g}")
