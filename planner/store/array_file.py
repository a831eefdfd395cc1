"""A `Feed` as one file that is memory-mapped on open. It holds arrays and JSON, and no code.

The file is a prefix (magic, format, the outline's length, a CRC-32 of all that follows), the
outline as JSON, and the arrays, each starting on a multiple of 64 bytes.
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

ALWAYS_CHECKED_BYTES = 16 << 20

_PREFIX = struct.Struct("<8sIQI")
_MAGIC = b"PLANNER\n"
_ALIGNMENT = 64


class UnreadableFeed(Exception):
    """The file is missing, damaged, or in another format."""

    def __init__(self, format_found: int | None = None) -> None:
        self.format_found = format_found


def write_feed(feed: Feed, path: Path, is_stored: bool = False) -> None:
    arrays: list[Array] = []
    outline = json.dumps(_outline(feed, arrays)).encode()
    outline += b" " * (-(_PREFIX.size + len(outline)) % _ALIGNMENT)
    checksum = zlib.crc32(outline)
    with path.open("wb") as file:
        file.write(bytes(_PREFIX.size) + outline)
        for array in arrays:
            for part in (array.reshape(-1).view(np.uint8).data, bytes(-array.nbytes % _ALIGNMENT)):
                checksum = zlib.crc32(part, checksum)
                file.write(part)
        file.seek(0)
        file.write(_PREFIX.pack(_MAGIC, FORMAT, len(outline), checksum))
        file.flush()
        os.fsync(file.fileno())
        if is_stored and os.fstat(file.fileno()).st_size > ALWAYS_CHECKED_BYTES:
            _write_seal(path.with_suffix(".checked"), os.fstat(file.fileno()), checksum)


def read_feed(path: Path, is_stored: bool = False) -> Feed:
    """The kernels check no index, so nothing is returned unless every byte is as it was written.

    A big file that `is_stored` is read whole only when it has been touched since the last time.
    """
    try:
        with path.open("rb") as file:
            data = memoryview(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ))
            status = os.fstat(file.fileno())
        magic, format_found, length, checksum = _PREFIX.unpack_from(data)
    except (FileNotFoundError, ValueError, struct.error):
        raise UnreadableFeed from None
    body = data[_PREFIX.size :]
    seal = path.with_suffix(".checked") if is_stored and len(data) > ALWAYS_CHECKED_BYTES else None
    if seal is None or not _is_sealed(seal, status, checksum):
        if magic != _MAGIC or zlib.crc32(body) != checksum:
            raise UnreadableFeed
        if seal:
            _write_seal(seal, status, checksum)
    if format_found != FORMAT:
        raise UnreadableFeed(format_found)
    try:
        feed: Feed = _restore(json.loads(bytes(body[:length])), body[length:])
    except (ValueError, KeyError, TypeError):
        raise UnreadableFeed from None
    return feed


def _stamp(status: os.stat_result, checksum: int) -> bytes:
    facts = status.st_size, status.st_ino, status.st_mtime_ns, status.st_ctime_ns, checksum
    return json.dumps(facts).encode()


def _is_sealed(seal: Path, status: os.stat_result, checksum: int) -> bool:
    with suppress(OSError):
        return seal.read_bytes() == _stamp(status, checksum)
    return False


def _write_seal(seal: Path, status: os.stat_result, checksum: int) -> None:
    with suppress(OSError):  # a store that cannot be written is checked each time
        seal.write_bytes(_stamp(status, checksum))


def _outline(value: Any, arrays: list[Array]) -> dict[str, Any]:
    if isinstance(value, np.ndarray):
        offset = sum(array.nbytes + -array.nbytes % _ALIGNMENT for array in arrays)
        arrays.append(np.ascontiguousarray(value))
        return {"dtype": value.dtype.str, "shape": value.shape, "offset": offset}
    if is_dataclass(value):
        parts = {
            stored_field_name(part.name): _outline(getattr(value, part.name), arrays)
            for part in fields(value)
        }
        return {"class": stored_class_name(type(value)), "fields": parts}
    return {"value": value}


def _restore(outline: dict[str, Any], data: memoryview) -> Any:
    if "dtype" in outline:
        count, dtype = math.prod(outline["shape"]), np.dtype(outline["dtype"])
        return np.frombuffer(data, dtype, count, outline["offset"]).reshape(outline["shape"])
    if "class" in outline:
        parts = {field_name(name): _restore(part, data) for name, part in outline["fields"].items()}
        return CLASSES[outline["class"]](**parts)
    return outline["value"]
