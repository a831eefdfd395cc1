"""The former home of `unwrap`, until gtfs/edit/frames.py imports it from gtfs/sources/."""

from planner.gtfs.sources.packing import unwrap as unwrap
