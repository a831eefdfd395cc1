"""Quickest paths and their ranking, after the survey of Pascoal, Captivo and Clímaco (2006).

Sending an amount along a path takes its delay plus the amount over its narrowest bandwidth. A part
of a quickest path need not be quickest, so every method works through shortest paths at *levels*:
the networks of the arcs that have at least a given bandwidth. There are r levels.
"""
