"""Cargo: quickest paths and flows, on networks and on timetables."""
