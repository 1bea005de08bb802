"""Render and sample ocean wave fields: sums of directional linear waves, on GPU or CPU."""

import lazy_loader as _lazy_loader

# JAX and xarray take over a second to import, so each name in __init__.pyi is loaded when it is first used.
__getattr__, __dir__, __all__ = _lazy_loader.attach_stub(__name__, __file__)
