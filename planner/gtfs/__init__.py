"""GTFS feeds. Only this package knows GTFS files and columns.

`sources` fetches a feed as a zip, `read` checks and repairs its rows, `assemble` makes the arrays
of `model.Feed` from them, and `edit` writes extracts and scenarios. The last three need pyarrow,
shapely or pandas, so a query on a stored feed must not import them.
"""
