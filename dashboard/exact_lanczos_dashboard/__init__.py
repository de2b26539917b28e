"""The dashboard, and its plots as functions from a result to a HoloViews object.

The public names are those in `__init__.pyi`. They load on first use, so that the command line and
the worker processes start without Panel.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
