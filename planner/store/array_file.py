"""A `Feed`, or a part of one, as a file that is memory-mapped on open. It holds no code.

The file is a prefix (magic, format, the layout's length, a CRC-32 of all that follows), the
layout as JSON, and the arrays, each starting on a multiple of 64 bytes.
"""

from __future__ import annotations

import json
import math
import mmap
import os
import struct
import zlib
from contextlib import suppress
from dataclasses import fields, is_dataclass
from pathlib import Path
from typing import Any

import numpy as np

from planner.engine.arrays import Array
from planner.model.feed import Feed
from planner.store.schema import CLASSES, FORMAT, field_name, stored_class_name, stored_field_name

ALWAYS_CHECKED_BYTES = 1 << 20

_PREFIX = struct.Struct("<8sIQI")
_MAGIC = b"PLANNER\n"
_ALIGNMENT = 64


class UnreadableFeed(Exception):
    """The file is missing, damaged, or in another format."""

    def __init__(self, format_found: int | None = None) -> None:
        self.format_found = format_found


def write_feed(feed: Feed, path: Path, is_stored: bool = False) -> None:
    write_arrays(feed, path, is_stored)


def read_feed(path: Path, is_stored: bool = False) -> Feed:
    feed: Feed = read_arrays(path, is_stored)
    return feed


def array_bytes(value: object) -> int:
    arrays: list[Array] = []
    _layout(value, arrays)
    return sum(array.nbytes for array in arrays)


def write_arrays(value: object, path: Path, is_stored: bool = False) -> None:
    """For a big file that `is_stored`, also record in feed.checked that it needs no verifying."""
    arrays: list[Array] = []
    layout = json.dumps(_layout(value, arrays)).encode()
    layout += b" " * (-(_PREFIX.size + len(layout)) % _ALIGNMENT)
    checksum = zlib.crc32(layout)
    with path.open("wb") as file:
        file.write(bytes(_PREFIX.size) + layout)
        for array in arrays:
            for part in (array.reshape(-1).view(np.uint8).data, bytes(-array.nbytes % _ALIGNMENT)):
                checksum = zlib.crc32(part, checksum)
                file.write(part)
        file.seek(0)
        file.write(_PREFIX.pack(_MAGIC, FORMAT, len(layout), checksum))
        file.flush()
        os.fsync(file.fileno())
        if is_stored and os.fstat(file.fileno()).st_size > ALWAYS_CHECKED_BYTES:
            _record_verified(path.with_suffix(".checked"), os.fstat(file.fileno()), checksum)


def read_arrays(path: Path, is_stored: bool = False) -> Any:
    """Map the file and verify its checksum, which matters because the kernels check no index.

    A big file that `is_stored` is verified only if its size or times differ from feed.checked.
    """
    try:
        with path.open("rb") as file:
            data = memoryview(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ))
            status = os.fstat(file.fileno())
        magic, format_found, length, checksum = _PREFIX.unpack_from(data)
    except (FileNotFoundError, ValueError, struct.error):
        raise UnreadableFeed from None
    body = data[_PREFIX.size :]
    record = (
        path.with_suffix(".checked") if is_stored and len(data) > ALWAYS_CHECKED_BYTES else None
    )
    if record is None or not _is_verified(record, status, checksum):
        if magic != _MAGIC or zlib.crc32(body) != checksum:
            raise UnreadableFeed
        if record:
            _record_verified(record, status, checksum)
    if format_found != FORMAT:
        raise UnreadableFeed(format_found)
    try:
        return _restore(json.loads(bytes(body[:length])), body[length:])
    except (ValueError, KeyError, TypeError):
        raise UnreadableFeed from None


def _file_state(status: os.stat_result, checksum: int) -> bytes:
    state = status.st_size, status.st_ino, status.st_mtime_ns, status.st_ctime_ns, checksum
    return json.dumps(state).encode()


def _is_verified(record: Path, status: os.stat_result, checksum: int) -> bool:
    with suppress(OSError):
        return record.read_bytes() == _file_state(status, checksum)
    return False


def _record_verified(record: Path, status: os.stat_result, checksum: int) -> None:
    with suppress(OSError):  # a store that cannot be written is checked each time
        draft = record.with_suffix(f".{os.urandom(6).hex()}")
        try:
            draft.write_bytes(_file_state(status, checksum))
            draft.replace(record)
        finally:
            draft.unlink(missing_ok=True)


def _layout(value: object, arrays: list[Array]) -> dict[str, object]:
    """Describe `value` as JSON, and append its arrays to `arrays`."""
    if isinstance(value, np.ndarray):
        offset = sum(array.nbytes + -array.nbytes % _ALIGNMENT for array in arrays)
        arrays.append(np.ascontiguousarray(value))
        return {"dtype": value.dtype.str, "shape": value.shape, "offset": offset}
    if is_dataclass(value):
        parts = {
            stored_field_name(part.name): _layout(getattr(value, part.name), arrays)
            for part in fields(value)
        }
        return {"class": stored_class_name(type(value)), "fields": parts}
    if isinstance(value, tuple):
        return {"items": [_layout(item, arrays) for item in value]}
    return {"value": value}


def _restore(layout: dict[str, Any], data: memoryview) -> Any:
    if "dtype" in layout:
        count, dtype = math.prod(layout["shape"]), np.dtype(layout["dtype"])
        return np.frombuffer(data, dtype, count, layout["offset"]).reshape(layout["shape"])
    if "class" in layout:
        parts = {field_name(name): _restore(part, data) for name, part in layout["fields"].items()}
        return CLASSES[layout["class"]](**parts)
    if "items" in layout:
        return tuple(_restore(item, data) for item in layout["items"])
    return layout["value"]
