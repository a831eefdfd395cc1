"""A transit journey planner: the K earliest journeys on any GTFS feed.

>>> import planner
>>> journeys = planner.load("demo").journeys("A", "B", at="2026-03-04 08:00", k=5)
>>> len(journeys)
5

The names in `__all__` are the public API. The modules beneath them may change in any release.
"""

import lazy_loader

from planner import moved_modules

__version__ = "0.1.0"

# Each name of __init__.pyi is imported on first use.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

moved_modules.forward_old_modules()
