"""Undoing gzip and deflate, a block at a time, so that the caller can stop at a size."""

from __future__ import annotations

import zlib
from collections.abc import Iterable, Iterator

GZIP_MAGIC = b"\x1f\x8b"
BLOCK_BYTES = 1 << 20
GZIP_OR_ZLIB = 32 + zlib.MAX_WBITS  # as `wbits`: the header says which


class DamagedCompression(Exception):
    """The data is not valid, or ends too early."""


def decompressed(blocks: Iterable[bytes]) -> Iterator[bytes]:
    """httpx's own decoder takes a stream that was cut short for whole, and has no size limit."""
    stream = zlib.decompressobj(GZIP_OR_ZLIB)
    try:
        for block in blocks:
            while block:
                if stream.eof:  # gzip may have several members
                    stream = zlib.decompressobj(GZIP_OR_ZLIB)
                yield stream.decompress(block, BLOCK_BYTES)
                block = stream.unused_data if stream.eof else stream.unconsumed_tail
        yield stream.flush()
    except zlib.error:
        raise DamagedCompression from None
    if not stream.eof:
        raise DamagedCompression
