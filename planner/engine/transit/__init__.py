"""Journeys and travel times on a timetable. `search.py` names the algorithms and their sources.

A *pattern* is RAPTOR's route, a *call* one position in a pattern, a *run* a trip on one service
day, and a *line* a GTFS route. A *link* is an in-seat transfer between two trips. Unless stated
otherwise, times are seconds on the clock of `ServiceDays`.
"""
