"""Loads the page's scripts into a notebook, so that it works without a network.

Panel's own inline mode would send each Material widget its own 1.4 MB copy of their script. So it
is sent once, and the address from which the widgets would fetch it is pointed at that copy.
"""

import base64
import json
import sys

import panel as pn
from panel_material_ui.base import BUNDLE_PATH, CDN_DIST, DIST_PATH

_SCRIPT = """(function load() {
  if (!window.importShim) return setTimeout(load, 5)
  if (importShim.getImportMap().imports[%(address)s]) return
  const copy = URL.createObjectURL(new Blob([%(script)s], {type: "text/javascript"}))
  importShim.addImportMap({imports: {[%(address)s]: copy}})
  document.fonts.add(new FontFace("Material Icons", "url(data:font/woff2;base64,%(icons)s)"))
})()"""


def load_scripts() -> None:
    """Each dashboard's cell carries them, since no other cell's output is sure to stay."""
    if "ipykernel" not in sys.modules:
        return
    from IPython.display import Javascript, display

    pn.extension(inline=True)
    pn.config.inline = False
    icons = min(DIST_PATH.glob("material-icons-*.woff2"), key=lambda path: len(path.name))
    parts = {
        "address": json.dumps(CDN_DIST),
        "script": json.dumps(BUNDLE_PATH.read_text(encoding="utf-8")),
        "icons": base64.b64encode(icons.read_bytes()).decode(),
    }
    display(Javascript(_SCRIPT % parts))
