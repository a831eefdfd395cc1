"""Bikes and cars in analyses of travel times."""
