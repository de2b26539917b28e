"""The page's look. Views size their text in multiples of `--text`, which presenting enlarges."""

from typing import Any

THICKER = 1.7  # lines, when presenting
NARROW = (
    "@media (max-width: 899px), (max-height: 519px)"  # where things stack, and the page scrolls
)
FONT = "Roboto, Helvetica, Arial, sans-serif"
TEXT = "var(--panel-on-background-color)"
MUTED = "var(--panel-on-secondary-color)"
SIDEBAR_WIDTH = 280
# A notebook without a network has the icons' font, but not their style sheet.
_ICON_FONT = {
    "fontFamily": "Material Icons",
    "lineHeight": 1,
    "letterSpacing": 0,
    "fontWeight": 400,
}
# On a phone the controls take the lower part of the screen, so that a plot stays in sight.
_BOTTOM_SHEET = {
    "&& .MuiBackdrop-root": {"background": "none"},
    "&& .MuiDrawer-paper": {"position": "fixed", "top": "60vh", "height": "40vh", "width": "100%"},
    "&& .MuiToolbar-root": {"display": "none"},
}


def variables(presenting: bool) -> dict[str, str]:
    text, axes = ("18px", "16px") if presenting else ("14px", "13px")
    return {
        "--text": text,
        "--bk-major-label-text-font-size": axes,
        "--bk-axis-label-text-font-size": axes,
    }


def material(presenting: bool) -> dict[str, Any]:
    shared = {
        "typography": {"fontSize": 16 if presenting else 14, "button": {"textTransform": "none"}},
        "mixins": {"toolbar": {"minHeight": 48}},
        "components": {
            "MuiToolbar": {"defaultProps": {"variant": "dense"}},
            "MuiIcon": {"styleOverrides": {"root": _ICON_FONT}},
            "MuiDrawer": {"styleOverrides": {"modal": _BOTTOM_SHEET}},
        },
    }
    return {
        "light": shared | {"palette": {"primary": {"main": "#17557f"}}},
        "dark": shared | {"palette": {"primary": {"main": "#7fbde8"}}},
    }
