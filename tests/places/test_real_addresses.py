"""Sampled addresses of published maps."""

import random

import numpy as np

from benchmarks.places import FORMS, addresses_in, is_first
from planner.atlas.builder import build_atlas
from planner.atlas.reader import AtlasReader
from planner.places.gazetteer.finder import MapFinder
from planner.streets.map_reader import BoundingBox
from planner.streets.osm_file import open_osm


def test_nine_in_ten_addresses_of_heidelberg_are_the_first_match(shared):
    path, rng = shared / "feeds" / "heidelberg.osm.pbf", random.Random(1)
    reader = AtlasReader(BoundingBox(49, 50, 8, 9))
    with open_osm(path, "map") as file:
        reader.read(file)
    finder = MapFinder(
        build_atlas(reader, np.array([[8.69, 49.41]]), "").gazetteer, "Europe/Berlin"
    )
    sample = rng.sample(addresses_in(path), 150)
    for name, form in FORMS.items():
        found = [is_first(finder.suggest(form(one, rng), 5).places, one) for one in sample]
        assert sum(found) >= 0.95 * len(sample), name
