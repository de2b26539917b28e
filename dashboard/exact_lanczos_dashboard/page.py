"""The page that a server gives to one browser tab."""

from pathlib import Path
from typing import Any

import panel as pn

from .jobs.pool import shared_pool
from .links import read_link
from .state import State
from .views.shell import shell


def warm_up() -> None:
    """Start the worker processes before the first visitor comes."""
    shared_pool()


def create_page(lessons: Path | None = None) -> Any:
    pn.extension("mathjax")
    arguments = pn.state.session_args
    link = read_link({k: v[-1].decode(errors="replace") for k, v in arguments.items()})
    state = State(link.settings)
    state.dark = link.page.get("theme") == "dark"
    state.presenting = link.page.get("present") == "1"
    state.open_link(link.settings, link.faults)
    pn.state.on_session_destroyed(lambda _: state.close())
    return shell(state)
