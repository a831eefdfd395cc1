import pytest

import planner
from tests.journeys.roads.valley import CAR_PARKS, WAYS, valley_files
from tests.notation import write
from tests.street_maps import write_map


@pytest.fixture(scope="package")
def valley_home(tmp_path_factory):
    folder = tmp_path_factory.mktemp("valley")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PLANNER_HOME", str(folder / "home"))
        streets = write_map(folder / "valley.osm", WAYS, CAR_PARKS)
        planner.import_feed(write(folder / "valley", valley_files()), streets=streets)
    return folder / "home"


@pytest.fixture
def valley(valley_home, home, monkeypatch):
    monkeypatch.setenv("PLANNER_HOME", str(valley_home))
    return planner.load("valley")
