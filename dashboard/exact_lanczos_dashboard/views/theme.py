"""The page's look. Views size their text in multiples of `--text`, which presenting enlarges."""

from typing import Any

THICKER = 1.7  # lines, when presenting
NARROW = (
    "@media (max-width: 899px), (max-height: 519px)"  # where things stack, and the page scrolls
)
TEXT = "var(--panel-on-background-color)"
MUTED = "var(--panel-on-secondary-color)"
SIDEBAR_WIDTH = 280


def variables(presenting: bool) -> dict[str, str]:
    return {"--text": "18px" if presenting else "14px"}


def material(presenting: bool) -> dict[str, Any]:
    shared = {
        "typography": {"fontSize": 16 if presenting else 14, "button": {"textTransform": "none"}},
        "mixins": {"toolbar": {"minHeight": 48}},
        "components": {"MuiToolbar": {"defaultProps": {"variant": "dense"}}},
    }
    return {
        "light": shared | {"palette": {"primary": {"main": "#17557f"}}},
        "dark": shared | {"palette": {"primary": {"main": "#7fbde8"}}},
    }
