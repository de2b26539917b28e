"""Krylov methods in finite precision, with every rounding error under control.

The public names are those in `__init__.pyi`; everything else is private and may change. They load
on first use, so that the command line starts at once.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
