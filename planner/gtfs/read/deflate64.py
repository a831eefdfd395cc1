"""Reading a zip's entry that is packed with Deflate64, as Windows packs big files."""

from __future__ import annotations

import copy
import io
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, TYPE_CHECKING

if TYPE_CHECKING:
    from _typeshed import WriteableBuffer

DEFLATE64 = 9  # its number among the methods of zip
PACKED_BYTES_AT_ONCE = 2048  # one byte may unpack to 29,000


@contextmanager
def open_deflate64(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> Iterator[IO[bytes]]:
    """Raises `BadZipFile` if the data does not have the entry's size and checksum."""
    packed = copy.copy(entry)  # zipfile hands out the bytes of a stored entry as they are
    packed.compress_type, packed.file_size = zipfile.ZIP_STORED, entry.compress_size
    del packed.CRC
    with archive.open(packed) as stream:
        yield io.BufferedReader(_ChunkReader(_unpacked(stream, entry)))


def _unpacked(stream: IO[bytes], entry: zipfile.ZipInfo) -> Iterator[bytes]:
    from inflate64 import Inflater

    inflater, size, checksum = Inflater(), 0, 0
    while size <= entry.file_size and (packed := stream.read(PACKED_BYTES_AT_ONCE)):
        try:
            chunk = inflater.inflate(packed)
        except (ValueError, EOFError) as error:
            raise zipfile.BadZipFile(error) from None
        size, checksum = size + len(chunk), zlib.crc32(chunk, checksum)
        yield chunk
    if (size, checksum) != (entry.file_size, entry.CRC):
        raise zipfile.BadZipFile(entry.filename)


class _ChunkReader(io.RawIOBase):
    def __init__(self, chunks: Iterator[bytes]) -> None:
        self._chunks, self._rest = filter(None, chunks), memoryview(b"")

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: WriteableBuffer) -> int:
        target, rest = memoryview(buffer), self._rest or memoryview(next(self._chunks, b""))
        count = min(len(target), len(rest))
        target[:count], self._rest = rest[:count], rest[count:]
        return count
