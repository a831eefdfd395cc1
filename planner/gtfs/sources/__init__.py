"""Where a feed comes from, and how it becomes the zip that is kept with the stored feed."""

from planner.gtfs.sources.paths import path_source
from planner.gtfs.sources.source import Source

__all__ = ["Source", "path_source"]
