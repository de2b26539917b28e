"""The peer of `dashboard.py`: a Panel page that only swaps stored data into the same four plots."""

import panel as pn
import panel_material_ui as pmui

import exact_lanczos as xl
from exact_lanczos_dashboard.plots.cg import CHARTS
from exact_lanczos_dashboard.plots.live import LiveFigure
from exact_lanczos_dashboard.views.cards import card, grid

pn.extension()
figures = [LiveFigure(chart.name) for chart in CHARTS]
sources = [
    live.figure.select_one({"name": f"{chart.name}/{layer}"})
    for chart, live in zip(CHARTS, figures, strict=True)
    for layer in ("lines", "marks")
]


def stored(rho: float) -> list[dict]:
    result = xl.run_experiment(rho=rho)
    for chart, live in zip(CHARTS, figures, strict=True):
        drawing = chart.draw(result)
        live.show(drawing, live.axes or drawing.axes)
    return [dict(source.data) for source in sources]


def swap(event) -> None:
    with pn.io.hold():
        for source, data in zip(sources, frames[event.new % len(frames)], strict=True):
            source.data = data


frames = [stored(rho) for rho in (0.69, 0.68, 0.7)]
slider = pmui.IntSlider(label="ρ", start=0, end=99, value=62, width=240)
if "no_wait" in pn.state.session_args:
    slider._debounce = 0
slider.param.watch(swap, "value")
cards = [
    card(chart.title, chart.formula, chart.caption, live.figure)
    for chart, live in zip(CHARTS, figures, strict=True)
]
pmui.Page(sidebar=[slider], main=[grid(cards)], sidebar_width=280, busy_indicator=None).servable()
