"""The part of `Settings` that only this tab uses. It loads no numerics."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class StepSettings:
    pass
