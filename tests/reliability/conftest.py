import pytest

import planner
from tests.notation import gtfs, write


@pytest.fixture
def stored(tmp_path):
    """Imports a timetable of the notation as `town`, and gives its folder."""

    def stored(trips, /, name="town", **details):
        folder = write(tmp_path / name, gtfs(trips, **details))
        planner.import_feed(folder, name=name)
        return folder

    return stored
