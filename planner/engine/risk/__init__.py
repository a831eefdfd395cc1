"""The chances of changes, and the search for journeys that are safe enough."""
