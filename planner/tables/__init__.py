"""Reads tables of text as people really save them. It knows nothing of GTFS."""
