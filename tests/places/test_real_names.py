"""On published feeds, which are not part of the project."""

import re
import tomllib

import pytest

import planner


@pytest.mark.filterwarnings("ignore::planner.PlannerWarning")
def test_places_as_people_type_them(shared):
    cases = tomllib.loads((shared / "cases/typed.toml").read_text(encoding="utf-8"))
    assert cases
    for feed, texts in cases.items():
        timetable = planner.load(shared / f"feeds/{feed}.zip")
        for text, pattern in texts.items():
            if pattern:
                assert re.search(pattern, timetable.stop(text).name), text
            else:
                with pytest.raises(planner.PlaceError):
                    timetable.stop(text)
