"""Journeys by bike and by car: all the way, or to and from the stops."""
