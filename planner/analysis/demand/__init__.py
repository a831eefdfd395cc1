"""Assigning a table of trips to the timetable. docs/demand.md describes the model."""
