"""The controls of a symmetric problem and of the arithmetic, which several tabs share."""

from collections.abc import Sequence
from typing import Any

from exact_lanczos.experiments.settings import Settings

from .controls import PRECISIONS, Controls, decades

_EIGENVALUES = decades(-12, 6)
_RHOS = [percent / 100 for percent in range(10, 101)]


def from_spectrum(settings: Settings) -> bool:
    return settings.source in ("spectrum", "model")


def has_size(settings: Settings) -> bool:
    return from_spectrum(settings) and settings.spectrum != "typed"


def has_ends(settings: Settings) -> bool:
    return has_size(settings)


def has_rho(settings: Settings) -> bool:
    return from_spectrum(settings) and settings.spectrum in ("strakos", "mirrored")


def is_typed(settings: Settings) -> bool:
    return from_spectrum(settings) and settings.spectrum == "typed"


def has_kind(settings: Settings) -> bool:
    return settings.input == "arbitrary" and settings.source != "file"


def is_spoiled(settings: Settings) -> bool:
    return has_kind(settings) and settings.arbitrary.startswith("spoiled")


def is_jacobi(settings: Settings) -> bool:
    if settings.input == "structured":
        return True
    return has_kind(settings) and settings.arbitrary not in ("eigenbasis", "dense")


def spectrum_sliders(controls: Controls, sizes: Sequence[int] = range(2, 201)) -> list[Any]:
    return [
        controls.slider("n", sizes, has_size),
        controls.slider("lambda_1", _EIGENVALUES, has_ends),
        controls.slider("lambda_n", _EIGENVALUES, has_ends),
        controls.slider("rho", _RHOS, has_rho),
    ]


def spectrum_choice(controls: Controls) -> list[Any]:
    return [
        controls.select("spectrum", from_spectrum),
        controls.text("eigenvalues", is_typed),
        controls.text("weights", is_typed),
    ]


def precision_slider(controls: Controls) -> Any:
    return controls.slider("precision", PRECISIONS)


def input_details(controls: Controls) -> list[Any]:
    return [
        controls.select("arbitrary", has_kind),
        controls.slider("epsilon", decades(-40, 0, (1,)), is_spoiled),
        controls.switch("permute", is_jacobi),
        controls.text("scale"),
        controls.text("seed"),
    ]
