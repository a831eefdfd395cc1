"""One module for each GTFS file: it reads the rows, repairs what is certain and skips the rest."""
