"""Journeys with on-demand rides. Only a feed that has such rides imports this package."""
