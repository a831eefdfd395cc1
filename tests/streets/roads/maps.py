"""Roads from small maps, without a feed."""

import numpy as np

from planner.engine.streets.network import BIKE, CAR
from planner.streets.map_reader import BoundingBox, MapReader
from planner.streets.network_builder import streets_of
from planner.streets.osm_file import open_osm
from planner.streets.roads.builder import build_roads
from planner.streets.roads.park_and_ride import ParkAndRideReader
from planner.streets.roads.profile import Profile
from planner.streets.roads.restrictions import RestrictionReader
from planner.streets.roads.router import RoadRouter


def roads_of(*paths):
    readers = MapReader(BoundingBox(-90, 90, -180, 180)), RestrictionReader(), ParkAndRideReader()
    for path in paths:
        with open_osm(path, "the map") as file:
            for reader in readers:
                reader.read(file)
    walked, mapped = readers[0].networks()
    walks = streets_of(walked, np.arange(len(walked.way)))
    return build_roads(mapped, [*readers[1].restrictions], readers[2].park_and_rides(), walks)


def router_of(roads, mode, stress=4):
    return RoadRouter(roads, Profile({"car": CAR, "bike": BIKE}[mode], stress))
