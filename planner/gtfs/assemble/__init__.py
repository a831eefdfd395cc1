"""From checked rows to the arrays of `Feed`."""
