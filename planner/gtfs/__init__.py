"""From GTFS to a stored time-schedule network: read, check, build, store.

Only this package knows GTFS files and columns. `model`, `service_days` and `store` are light
enough for every query; the rest needs pyarrow and shapely, and is imported only to build a feed.
"""
