"""All plots of a result, whichever tab it belongs to."""

from importlib import import_module
from typing import Any

from exact_lanczos.experiments.result import Result


def figures(result: Result, pinned: Result | None = None) -> dict[str, Any]:
    """The result's plots as HoloViews objects, by name. `pinned` is drawn faded behind it.

    Examples
    --------
    >>> from exact_lanczos import run_experiment
    >>> list(figures(run_experiment()))
    ['orthogonality', 'a_orthogonality', 'relative_error', 'convergence']
    """
    tab = result.settings.tab
    comparable = pinned if pinned is not None and pinned.settings.tab == tab else None
    return import_module(f"{__package__}.{tab}").figures(result, comparable)
