"""The stored arrays of a feed and their meaning: the only link between import and search."""
