"""TeX as an inline SVG, typeset by Matplotlib.

Bokeh's MathJax clashes with JupyterLab's, and would add 2 MB of script to every page load.
"""

import threading
from functools import cache
from html import escape

from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.textpath import TextPath

DRAWING = threading.Lock()  # Matplotlib is for one thread at a time
_EM = 200  # units of the path, which is rounded to whole numbers
_COMMANDS = {Path.MOVETO: "M", Path.LINETO: "L", Path.CURVE3: "Q", Path.CURVE4: "C"}


@cache
def typeset(tex: str) -> str:
    """It takes the colour and the size of the text around it, and sits on its baseline."""
    with DRAWING:
        path = TextPath((0, 0), f"${tex}$", size=_EM, prop=FontProperties(math_fontfamily="cm"))
    outline = "".join(
        _COMMANDS[code] + " ".join(f"{value:.0f}" for value in points)
        for points, code in path.iter_segments(simplify=False)
        if code != Path.CLOSEPOLY
    )
    drawn = path.vertices[path.codes != Path.CLOSEPOLY]  # type: ignore
    (left, bottom), (right, top) = drawn.min(axis=0), drawn.max(axis=0)
    size = f"width:{(right - left) / _EM:.2f}em; vertical-align:{bottom / _EM:.2f}em"
    return (
        f'<svg class="formula" role="math" aria-label="{escape(tex)}" fill="currentColor" '
        f'viewBox="{left:.0f} {-top:.0f} {right - left:.0f} {top - bottom:.0f}" '
        f'style="font-size:1.15em; overflow:visible; margin-top:-0.3em; max-width:100%; {size}">'
        f'<path transform="scale(1,-1)" d="{outline}"/></svg>'
    )
