"""Reading the fare files, of version 1 and of version 2."""
