"""Flows: an amount split over many paths, within the capacities of the arcs."""
