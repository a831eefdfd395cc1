"""Searches on a network of streets."""
