"""Observed running: how it is matched to a timetable, stored, and counted for the delay model."""
