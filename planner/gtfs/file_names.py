"""The names of the files that the GTFS reference defines."""

import re

_TABLES = """
    agency areas attributions booking_rules calendar calendar_dates fare_attributes
    fare_leg_join_rules fare_leg_rules fare_media fare_products fare_rules fare_transfer_rules
    feed_info frequencies levels location_group_stops location_groups locations networks pathways
    rider_categories route_networks routes shapes stop_areas stop_times stops timeframes transfers
    translations trips
"""
_FILE = re.compile(
    rf"({'|'.join(_TABLES.replace('_', '.?').split())})\.(txt|csv|tsv|geojson)", re.IGNORECASE
)


def is_gtfs_file(name: str) -> bool:
    """Also as a spreadsheet saves it, such as `Stop Times.csv`."""
    return bool(_FILE.fullmatch(name.strip()))
