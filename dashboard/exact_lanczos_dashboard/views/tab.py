"""What the shell asks of a tab. The tab called NAME is the class `View` in `tabs/NAME`."""

from collections.abc import Sequence
from typing import Any, ClassVar

import panel as pn

from ..plots.chart import Chart
from ..state import State
from .cards import ChartCard, Legend, grid
from .controls import Controls
from .theme import NARROW


class Tab:
    """Built when it is first opened. While it is hidden, nothing calls it."""

    pins: ClassVar[bool] = False  # whether it draws `state.pinned`

    def __init__(self, state: State) -> None:
        self.state, self.controls = state, Controls(state)

    def sidebar(self) -> list[Any]:
        """The controls that are always in sight."""
        raise NotImplementedError

    def more(self) -> list[Any]:
        """The rarely used ones, built when "More" is first opened."""
        return []

    def main(self) -> Any:
        """What goes under the verdict. It should stretch both ways."""
        raise NotImplementedError

    def show(self, result: Any) -> None:
        """Draw a result of this tab; again if the pin, the theme or the drag has changed."""
        raise NotImplementedError


class ChartTab(Tab):
    """A tab that is a legend over a grid of charts."""

    pins = True
    charts: ClassVar[Sequence[Chart]]

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self.legend = Legend(state)
        self.cards = [ChartCard(chart, state) for chart in self.charts]

    def main(self) -> Any:
        return stack(self.legend.view, grid([card.view for card in self.cards]))

    def show(self, result: Any) -> None:
        self.legend.show(result, [card.show(result) for card in self.cards])


def stack(*views: Any) -> Any:
    """A column that fills the room that is left, or on a small screen takes what it needs."""
    css = f"{NARROW} {{ :host {{ height: auto !important; flex: none !important; }} }}"
    return pn.Column(*views, sizing_mode="stretch_both", stylesheets=[css])
