"""Still pictures of the step-by-step tab, for files and notebooks."""

from dataclasses import replace
from typing import Any

import holoviews as hv
import numpy as np

from exact_lanczos.arithmetic.text import log10
from exact_lanczos.experiments.steps.bits import significand
from exact_lanczos.experiments.steps.records import StepsResult

from .chart import Chart, quantity
from .static import styled
from .style import GREEN, PURPLE, Series

_ZERO = "#d9d9d9"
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
    """Exact zeros have no logarithm: there the grey ground shows through."""
    cosines = result.traces[side].cosines
    last = len(cosines) + 0.5
    bounds, axes = (0.5, 0.5, last, last), ["j", "i"]
    ground = hv.Rectangles([bounds], [*axes, "last j", "last i"])
    ground = styled(ground, {}, {"color": _ZERO, "line_width": 0}, {"color": _ZERO})
    if cosines.any():
        logarithms = np.log10(np.where(cosines > 0, cosines, np.nan))
        colours = {
            "cmap": "plasma",
            "clim": (log10(result.shown.format.unit_roundoff), 0),
            "colorbar": True,
            "clabel": "log₁₀; grey is exactly 0",
        }
        image = hv.Image(logarithms[::-1], axes, "log10", bounds=bounds)
        top = styled(image, colours, {"tools": ["hover"]}, {"zorder": 2})
    else:
        top = hv.Text(last / 2, last / 2, "all exactly 0", kdims=axes)
    frame = {"xlim": (0.5, last), "ylim": (0.5, last), "invert_yaxis": True}
    title = f"{side.capitalize()}: |VᵀV − I|"
    return styled(ground * top, frame | {"title": title}, {"width": 440, "height": 360})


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
