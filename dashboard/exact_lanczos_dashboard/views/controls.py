"""Widgets for settings. Each takes its label and its rule from `Settings`."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import panel as pn
import panel_material_ui as pmui

from exact_lanczos.arithmetic.formats import as_format
from exact_lanczos.experiments.settings import LABELS, RULES, Settings

from ..state import State

When = Callable[[Settings], bool] | None

PRECISIONS = (
    *("float8_e5m2", "bfloat16", "float16", "16 bits", "float32", "32 bits", "40 bits", "float64"),
    *("64 bits", "80 bits", "float128", "150 bits", "180 bits", "200 bits", "256 bits"),
    *("320 bits", "128 digits"),
)
_WIDE: dict[str, Any] = {"sizing_mode": "stretch_width", "margin": (6, 14)}
# Read aloud, but not shown: the slider's own label stands beside it.
_UNSEEN_LABEL = {
    "& label": {"opacity": 0, "pointerEvents": "none"},
    "& .MuiInput-root": {"mt": "0 !important"},
    "& input": {"textAlign": "right", "fontWeight": 700, "p": 0},
}


def decades(low: int, high: int, mantissas: Sequence[int] = (1, 2, 5)) -> list[float]:
    """Stops for a logarithmic slider, from 10**low to 10**high."""
    return [float(f"{m}e{p}") for p in range(low, high) for m in mantissas] + [float(f"1e{high}")]


class Controls:
    """Makes one tab's widgets, and keeps them in step with the settings.

    `when` says for which settings a control acts; otherwise it is hidden.
    """

    def __init__(self, state: State) -> None:
        self._state, self._syncing = state, False
        self._followers: list[Callable[[Settings], Any]] = []

    def sync(self) -> None:
        for follower in self._followers:
            self._follow(follower)

    def follow(self, follower: Callable[[Settings], Any]) -> None:
        """Call this with the settings, now and whenever they change while the tab is shown."""
        self._followers.append(follower)
        self._follow(follower)

    def only_when(self, when: When, view: Any) -> Any:
        if when is not None:
            self.follow(lambda settings: setattr(view, "visible", bool(when(settings))))
        return view

    def slider(self, name: str, stops: Sequence[Any], when: When = None) -> Any:
        """A slider over the stops, and a box for any value that the setting's rule allows."""
        slider = pmui.IntSlider(start=0, end=len(stops) - 1, show_value=False, **_sliding(name))
        slider._debounce = 0  # the runner drops what it can't keep up with

        def follow(settings: Settings) -> None:
            slider.value_label = RULES[name].text(value := getattr(settings, name))
            if self._state.dragging != name:
                slider.value = _nearest(stops, value)

        def moved(*events: Any) -> None:
            if self._syncing:
                return
            if any(event.name == "value_throttled" for event in events):
                self._state.change(**{name: stops[slider.value_throttled]})
            else:
                self._state.change(dragging=name, **{name: stops[slider.value]})

        self.follow(follow)
        slider.param.watch(moved, ["value", "value_throttled"])
        box = self._text_box(
            name,
            label=f"{LABELS[name]}, typed",
            variant="standard",
            sx=_UNSEEN_LABEL,
            width=112,
            margin=(3, 14),
            styles={"position": "absolute", "top": "0", "right": "0"},
        )
        row = pn.Column(slider, box, styles={"position": "relative"}, sizing_mode="stretch_width")
        return self.only_when(when, row)

    def choice_slider(self, name: str, order: Sequence[str], when: When = None) -> Any:
        options = {RULES[name].labels[value]: value for value in order}
        slider = pmui.DiscreteSlider(options=options, marks=True, track=False, **_sliding(name))
        return self.only_when(when, self.bind(name, slider))

    def toggle(self, name: str, when: When = None) -> Any:
        """A row of buttons, for a choice among two or three."""
        widget = pmui.RadioButtonGroup(
            label=LABELS[name],
            options=_options(name),
            size="small",
            color="primary",
            stylesheets=["label { display: none; }"],
            **_WIDE,
        )
        return self.only_when(when, self.bind(name, widget))

    def select(self, name: str, when: When = None, options: dict[str, str] | None = None) -> Any:
        """A menu. `options` maps labels to values as text; a choice brings its own."""
        widget = pmui.Select(
            label=LABELS[name], options=options or _options(name), size="small", **_WIDE
        )
        return self.only_when(when, self.bind(name, widget, RULES[name].text))

    def switch(self, name: str, when: When = None) -> Any:
        widget = pmui.Switch(label=LABELS[name], size="small", **_WIDE | {"margin": (3, 18)})
        return self.only_when(when, self.bind(name, widget))

    def text(self, name: str, when: When = None) -> Any:
        box = self._text_box(name, label=LABELS[name], **_WIDE)
        return self.only_when(when, box)

    def button(self, label: str, action: Callable[[], Any], when: When = None) -> Any:
        return self.only_when(when, button(label, action, **_WIDE))

    def bind(self, name: str, widget: Any, shown: Callable[[Any], Any] = lambda v: v) -> Any:
        """Tie any widget's value to a setting."""
        self.follow(lambda settings: setattr(widget, "value", shown(getattr(settings, name))))
        widget.param.watch(lambda event: self._change(name, event.new), "value")
        return widget

    def _text_box(self, name: str, **options: Any) -> Any:
        box = pmui.TextInput(size="small", max_length=30_000, **options)
        return self.bind(name, box, RULES[name].text)

    def _change(self, name: str, value: Any) -> None:
        if not self._syncing:
            self._state.change(**{name: value})

    def _follow(self, follower: Callable[[Settings], Any]) -> None:
        syncing, self._syncing = self._syncing, True
        try:
            follower(self._state.settings)
        finally:
            self._syncing = syncing


def button(label: str, action: Callable[[], Any], **options: Any) -> Any:
    options = {"variant": "outlined", "size": "small", "color": "primary"} | options
    return pmui.Button(label=label, on_click=lambda _: action(), **options)


def _sliding(name: str) -> dict[str, Any]:
    look = {"& label": {"color": "text.primary"}, "& .MuiSlider-thumb": {"p": 1}}
    return _WIDE | {"label": LABELS[name], "size": "small", "margin": (3, 14), "sx": look}


def _options(name: str) -> dict[str, str]:
    return {label: value for value, label in RULES[name].labels.items()}


def _nearest(stops: Sequence[Any], value: Any) -> int:
    if value in stops:
        return stops.index(value)
    if value is None:
        return 0

    def size(stop: Any) -> float:
        return math.log1p(1e200 * (as_format(stop).bits if isinstance(stop, str) else stop or 0))

    return min(range(len(stops)), key=lambda i: abs(size(stops[i]) - size(value)))
