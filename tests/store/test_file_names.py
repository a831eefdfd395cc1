"""Any name that a local file can have works for a feed and for a table."""

import os
import shutil
import sys

import pytest

import planner
from tests.notation import DAY, gtfs, write

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse some names")
NAMES = ["08:00", "http:x", "..a#b?c=[d]*%20\n", "~nobody", os.fsdecode(b"caf\xe9"), "駅" * 80]


@pytest.mark.parametrize("name", NAMES, ids=lambda name: ascii(name)[:20])
def test_a_feed_and_a_table_under_any_name(tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    write(name, gtfs("1/t | P 09:00 | Q 09:10"))
    os.rename(shutil.make_archive("plain", "zip", name), f"{name}.zip")  # noqa: PTH104
    (tmp_path / f"{name}.csv").write_text("id\nP\nQ\n")
    for path in (name, f"{name}.zip"):
        town = planner.import_feed(path)
        assert planner.load(town.info.name).info.trips == 1
    assert len(town.travel_times(origins=f"{name}.csv", at=f"{DAY} 09:00")) >= 2
    with pytest.raises(planner.FeedError) as error:
        planner.import_feed(f"{name}.csv")
    assert str(error.value).encode()
