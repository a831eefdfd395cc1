"""Journeys by way of several places, or with a stay. One via without a stay is the engine's."""
