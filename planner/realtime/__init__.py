"""GTFS-Realtime: from the bytes of a source to a `Feed` that has the expected times."""
