import pytest

import planner
from tests.notation import write
from tests.street_maps import write_map
from tests.streets.river_town import BANKS, town_files


@pytest.fixture
def town(tmp_path):
    def town(*ways, barriers=(), relations=(), files=None):
        streets = write_map(tmp_path / "town.osm", [*BANKS, *ways], barriers, relations)
        return planner.import_feed(write(tmp_path / "town", files or town_files()), streets=streets)

    return town
