import random
import zipfile
import zlib

import pytest
from inflate64 import Deflater

import planner
from tests.notation import ask, build, gtfs

NOISE = random.Random(1).randbytes(20_000).hex()  # repeated farther back than Deflate can refer
FILES = gtfs("1/t | P 09:00 | Q 09:10", stops={stop: {"stop_desc": NOISE} for stop in "PQ"})


def pack(path, change=lambda packed: packed, size=len):
    """zipfile cannot pack so. The entries are stored, and the zip's directory is then rewritten."""
    with zipfile.ZipFile(path, "w") as archive:
        for name, text in FILES.items():
            deflater, data = Deflater(), text.encode()
            packed = deflater.deflate(data) + deflater.flush()
            archive.writestr(f"{name}.txt", change(packed) if name == "stops" else packed)
            entry = archive.infolist()[-1]
            entry.compress_type, entry.file_size, entry.CRC = 9, size(data), zlib.crc32(data)
    return path


def test_a_zip_packed_with_deflate64_imports_also_inside_another(tmp_path):
    with zipfile.ZipFile(tmp_path / "outer.zip", "w") as outer:
        outer.write(pack(tmp_path / "town.zip"), "town.zip")
    for name in ("town.zip", "outer.zip"):
        assert ask(build(tmp_path / name), "P", "Q", "09:00") == ["09:00 t 09:10"]


@pytest.mark.parametrize(
    "damage",
    [
        {"change": lambda packed: packed[:-500]},
        {"change": lambda packed: packed[:900] + bytes(8) + packed[908:]},
        {"change": lambda packed: b"\xff" * len(packed)},
        {"size": lambda data: len(data) // 2},
    ],
    ids=["cut short", "changed", "garbage", "bigger than it says"],
)
def test_damage_is_an_error(tmp_path, damage):
    with pytest.raises(planner.FeedError, match="is damaged"):
        build(pack(tmp_path / "town.zip", **damage))
