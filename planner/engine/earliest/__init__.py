"""The K earliest paths in a network whose arcs have departures or time windows."""
