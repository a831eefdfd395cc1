"""The K earliest journeys in a time-schedule network, after Jin, Chen and Jiang (2013)."""
