"""For transport planners: statistics, matrices, isochrones, access, comparisons and the report."""
