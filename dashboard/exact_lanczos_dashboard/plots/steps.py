"""Still pictures of the step-by-step tab, for files and notebooks."""

from dataclasses import replace
from typing import Any

import holoviews as hv
import numpy as np

from exact_lanczos.arithmetic.text import log10
from exact_lanczos.experiments.steps.bits import significand
from exact_lanczos.experiments.steps.experiment import SIDES, StepsResult

from .chart import Chart, quantity
from .static import styled
from .style import GREEN, PURPLE, Series

_SERIES = {
    "arbitrary": Series("arbitrary input", PURPLE, "dashed", "square"),
    "structured": Series("structured input", GREEN, "solid", "circle"),
}
CHARTS = (
    Chart(
        "orthogonality",
        "Loss of orthogonality",
        r"\Vert V_k^T V_k - I \Vert_F",
        "Of the normalised Lanczos vectors or residuals: 0 in theory, and all is lost near 1.",
        quantity("orthogonality", _SERIES),
    ),
    Chart(
        "rounded",
        "Operations that rounded",
        r"\mathrm{count}",
        "In each step; the set-up's are counted with the first.",
        quantity("rounded", _SERIES),
        marks_roundoff=False,
    ),
)


def figures(result: StepsResult, pinned: StepsResult | None = None) -> dict[str, Any]:
    if result.lemma:
        return {"lemma": _bits(result)}
    maps = {side: _heat_map(result, side) for side, t in result.traces.items() if t.cosines.size}
    as_run = replace(result, settings=result.shown)
    return maps | {chart.name: chart.plot(as_run) for chart in CHARTS}


def _heat_map(result: StepsResult, side: str) -> Any:
    cosines = result.traces[side].cosines
    with np.errstate(divide="ignore"):
        logarithms = np.where(cosines > 0, np.log10(cosines), np.nan)
    last = len(cosines) + 0.5
    image = hv.Image(logarithms[::-1], ["j", "i"], "log10", bounds=(0.5, 0.5, last, last))
    shared = {
        "title": f"{SIDES[side]}: |VᵀV − I|",
        "cmap": "plasma",
        "clim": (log10(result.shown.format.unit_roundoff), 0),
        "clipping_colors": {"NaN": "#d9d9d9"},
        "colorbar": True,
        "clabel": "log₁₀; grey is exactly 0",
        "invert_yaxis": True,
    }
    return styled(image, shared, bokeh={"width": 440, "height": 360, "tools": ["hover"]})


def _bits(result: StepsResult) -> Any:
    """The three significands, each from its leading bit."""
    lemma, bits = result.lemma, result.shown.format.bits
    assert lemma is not None
    rows = {"α": lemma.alpha, "fl(α²)": lemma.square, "fl(√fl(α²))": lemma.root}
    table = np.array([significand(row.stored, bits) for row in rows.values()], dtype=float)
    image = hv.Image(table, ["bit", "number"], "value", bounds=(0.5, 0, bits + 0.5, 3))
    shared = {
        "title": f"Significands (dark is 1): |α| {'comes back' if lemma.holds else 'is lost'}",
        "cmap": "Blues",
        "clim": (-0.1, 1.1),
        "yticks": [(2.5 - place, label) for place, label in enumerate(rows)],
        "ylabel": "",
    }
    return styled(image, shared, bokeh={"width": 620, "height": 220, "tools": ["hover"]})
