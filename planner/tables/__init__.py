"""Reading CSV files in any common encoding and dialect. Nothing here knows GTFS."""
