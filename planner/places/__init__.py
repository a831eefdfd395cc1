"""Stops, and the places that users name."""
