"""From settings to a result.

Each tab has one module, with three functions:

stages(settings, progress)  yields results, each fuller than the last; the last is `complete`
build_problem(settings)     the input, as a `Problem`
runs(settings)              the library's runs, by name
"""

from collections import deque
from collections.abc import Iterator
from importlib import import_module
from typing import Any

from .result import Progress, Result
from .settings import Settings

_MODULES = {
    "cg": "cg_comparison",
    "steps": "steps.experiment",
    "methods": "methods.experiment",
    "design": "design.experiment",
    "map": "maps.experiment",
}


def experiment_for(settings: Settings) -> Any:
    return import_module(f"{__package__}.{_MODULES[settings.tab]}")


def no_progress(label: str, fraction: float) -> None:
    """The `Progress` that does nothing."""


def stages(settings: Settings, progress: Progress = no_progress) -> Iterator[Result]:
    return experiment_for(settings).stages(settings, progress)


def run_experiment(settings: Settings | None = None, **changes: Any) -> Result:
    """Run what the dashboard runs for these settings.

    Examples
    --------
    >>> result = run_experiment(precision="float32")
    >>> result.verdict.applies, float(result.curves["orthogonality"]["cg_lanczos"].values.max())
    (True, 0.0)
    """
    return deque(stages((settings or Settings()).replace(**changes)), maxlen=1)[0]
