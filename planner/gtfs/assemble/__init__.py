"""From checked rows to the arrays of `model.Feed`."""
