"""The whole page, put together."""

from typing import Any

import panel as pn
import panel_material_ui as pmui

from ..lessons.course import Course
from ..state import State
from ..steps import components  # noqa: F401  (a page knows only the components defined before it)
from . import theme
from .actions import Actions
from .keyboard import MenuKeys
from .lessons import LessonViews
from .progress import progress_view
from .tab_switcher import TabSwitcher
from .verdict import VerdictView

_PAGE = {
    "& .header": {"backgroundColor": "#17557f", "backgroundImage": "none", "boxShadow": "none"},
    "& .header .MuiIconButton-root": {"color": "white"},
    "& .title": {"fontSize": "1.25rem", "fontWeight": 700, "width": theme.SIDEBAR_WIDTH - 70},
    "& .header .MuiLinearProgress-root": {"display": "none"},  # ours says more
    "& .MuiToolbar-root": {"margin": 0},
    "& .header .MuiBox-root": {"minWidth": 0},
    theme.NARROW: {"& .title": {"display": "none"}},
}


def shell(state: State, course: Course, **options: Any) -> Any:
    tabs = TabSwitcher(state)
    actions, lessons = Actions(state, tabs), LessonViews(course)
    present = pmui.IconButton(
        icon="co_present",
        description="Presentation mode",
        margin=0,
        align="center",
        sx={"color": "white"},
    )
    present.on_click(lambda _: state.param.update(presenting=not state.presenting))
    main = pn.Column(
        lessons.strip,
        VerdictView(state).view,
        tabs.main,
        actions.dialogs,
        sizing_mode="stretch_both",
        styles={"padding": "8px 12px 4px", "overflow-y": "auto", "min-height": "0"},
    )
    page = pmui.Page(
        title="exact-lanczos",
        site_url="",
        header=[tabs.menu, progress_view(state), present, MenuKeys(width=0, height=0, margin=0)],
        sidebar=[lessons.menu, tabs.sidebar, actions.view],
        main=[main],
        sidebar_width=theme.SIDEBAR_WIDTH,
        sidebar_resizable=False,
        dark_theme=state.dark,
        meta_viewport="width=device-width, initial-scale=1",
        **options,
    )

    def dress(*_: Any) -> None:
        sx = _PAGE | theme.variables(state.presenting)
        page.param.update(sx=sx, theme_config=theme.material(state.presenting))

    dress()
    state.param.watch(dress, "presenting")
    page.param.watch(lambda event: state.param.update(dark=event.new), "dark_theme")
    return page
