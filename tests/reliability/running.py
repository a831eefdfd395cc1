"""Observed running for the timetables of notation.py."""

from datetime import date, timedelta

import pandas as pd

import planner

FIRST_DAY = date(2026, 1, 5)
CANCELLED = None
# t1 reaches B with a minute to spare for t2, and with 31 for t3.
CHANGE = """
    R1/t1 | A 08:00 | B 08:30
    R2/t2 | B 08:32 | C 09:00
    R2/t3 | B 09:02 | C 09:30
"""


def history(days=10, **minutes):
    """Each trip's delays in minutes, or CANCELLED, repeat from day to day at both its calls."""
    rows = [
        (FIRST_DAY + timedelta(day), trip, sequence, 60 * (late or 0), late is CANCELLED)
        for trip, own in minutes.items()
        for day in range(days)
        for late in [own[day % len(own)]]
        for sequence in (1, 2)
    ]
    columns = ["service_date", "trip_id", "stop_sequence", "arrival_delay", "cancelled"]
    return pd.DataFrame(rows, columns=columns)


def observed(feed="town", **given):
    planner.observe(history(**given), feed)
    return planner.load(feed)
