"""Reading on-demand service: GTFS-Flex, and its draft form."""
