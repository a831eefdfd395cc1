"""The chances of journeys, their fallbacks, and the search for those that are safe enough."""
