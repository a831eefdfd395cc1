"""From a file's bytes to chunks of UTF-8 that end at the end of a line."""

from __future__ import annotations

import codecs
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import IO

import numpy as np

from planner import limits
from planner.errors import FeedError
from planner.findings import Findings
from planner.text import quoted

CHUNK_BYTES = 2 << 20

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Text in another code page, read as Windows-1252, has symbols inside words, or words made only
# of accented letters.
_WESTERN_LETTER = "[À-ÖØ-öø-ÿŒœ]"
_NOT_WESTERN = re.compile(
    f"[\ufffdƒ†‡ˆ‰‹›˜Ÿ¤¥¦¨¬¯¶¸Žž]|{_WESTERN_LETTER}{{4}}|[a-zA-Z][‚„”…•™£¢±³¹¼½¾©®µ¿¡][a-zA-Z]"
    "|[a-z][ÈÌÒØÐÞÝ][a-z]|[‚£][a-z]"
)
_UTF8_LATIN = re.compile(b"\xc3[\x80-\xbf]")
_ESCAPED_BYTE = re.compile("[\udc80-\udcff]")


@dataclass(frozen=True)
class Encoding:
    """The encoding of text that is not Unicode."""

    given: str | None = None  # by the user
    suspected: str | None = None  # the usual code page of the region, if not Windows-1252


def check_encoding(name: str) -> str:
    try:
        b"a,b\n".decode(name)
    except LookupError:
        raise FeedError(
            f"{quoted(name)} is not a known encoding. Try cp1252, cp1250, cp1251 or cp932."
        ) from None
    except UnicodeError:
        pass
    return codecs.lookup(name).name


def read_blocks(stream: IO[bytes]) -> Iterator[bytes]:
    return iter(lambda: stream.read(CHUNK_BYTES), b"")


def count_lines(chunk: bytes) -> int:
    """Several times as fast as `chunk.count`."""
    return int(np.count_nonzero(np.frombuffer(chunk, dtype=np.uint8) == ord("\n")))


def utf8_chunks(
    blocks: Iterator[bytes], file: str, encoding: Encoding, findings: Findings
) -> Iterator[bytes]:
    """The file as UTF-8 in whole lines, with "\\n" for every kind of line end."""
    row = 1
    for chunk in _whole_lines(_ascii_compatible_blocks(blocks, file), file):
        if not chunk.isascii() and not _is_utf8(chunk):
            yield _recode(chunk, file, row, encoding, findings)
        else:
            yield chunk
        row += count_lines(chunk)


def _ascii_compatible_blocks(blocks: Iterator[bytes], file: str) -> Iterator[bytes]:
    """The blocks without a byte-order mark, and with UTF-16 and UTF-32 recoded as UTF-8."""
    block = next(blocks, b"")
    wide = _wide_encoding(block)
    decoder = codecs.getincrementaldecoder(wide)() if wide else None
    block = block if wide else block.removeprefix(codecs.BOM_UTF8)
    try:
        while block:
            yield decoder.decode(block).encode() if decoder else block
            block = next(blocks, b"")
        if decoder:
            decoder.decode(b"", final=True)
    except UnicodeError:
        raise FeedError(f"{file} is damaged {wide} text. Save it again as UTF-8.") from None


def _wide_encoding(start: bytes) -> str | None:
    for mark, name in _BYTE_ORDER_MARKS:
        if start.startswith(mark):
            return name
    even, odd = start[0:64:2], start[1:64:2]
    if odd.count(0) > len(odd) // 2 > even.count(0):
        return "utf-16-le"
    if even.count(0) > len(even) // 2 > odd.count(0):
        return "utf-16-be"
    return None


def _whole_lines(blocks: Iterator[bytes], file: str) -> Iterator[bytes]:
    rest = b""
    for block in blocks:
        data = rest + block
        # A final "\r" may be half of a line end.
        held = b"\r" if data.endswith(b"\r") else b""
        data = _unix_lines(data.removesuffix(held))
        end = _last_record_end(data)
        rest = data[end:] + held
        if len(data) - data.rfind(b"\n") > limits.LINE_BYTES:
            raise FeedError(f"{file} has a line of over 1 MB, so it is not a table of text.")
        if end:
            yield data[:end]
    rest = _unix_lines(rest).rstrip(b"\x1a\x00\n")
    if rest:
        yield rest + b"\n"


def _unix_lines(data: bytes) -> bytes:
    if b"\r" not in data:
        return data
    if b"\r\r\n" in data:
        data = data.replace(b"\r\r\n", b"\n")
    return data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")


def _last_record_end(data: bytes) -> int:
    """The last line end that is outside quotes, or, if none is near, simply the last."""
    last = end = data.rfind(b"\n") + 1
    quotes = data.count(b'"', 0, end) if b'"' in data else 0
    while quotes % 2 and end > max(last - (1 << 16), 0):
        start = data.rfind(b"\n", 0, end - 1) + 1
        quotes -= data.count(b'"', start, end)
        end = start
    return last if quotes % 2 else end


def _is_utf8(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeDecodeError:
        return False
    return True


def _recode(chunk: bytes, file: str, row: int, encoding: Encoding, findings: Findings) -> bytes:
    if encoding.given and not _is_single_byte(encoding.given):
        return _decode(chunk, file, row, encoding.given).encode()
    # Line by line, since files are often UTF-8 but for a few rows that were pasted in.
    lines = chunk.split(b"\n")
    for i, line in enumerate(lines):
        if _is_utf8(line):
            continue
        if encoding.given:
            lines[i] = _decode(line, file, row + i, encoding.given).encode()
        else:
            lines[i] = _decode_as_cp1252(line, file, row + i, encoding, findings).encode()
    return b"\n".join(lines)


def _is_single_byte(name: str) -> bool:
    """In a multi-byte encoding, a short line may be valid UTF-8 by chance."""
    return len(bytes(range(128, 256)).decode(name, errors="replace")) == 128


def _decode(data: bytes, file: str, row: int, name: str) -> str:
    try:
        return data.decode(name)
    except UnicodeDecodeError as error:
        row += data.count(b"\n", 0, error.start)
        raise FeedError(
            f"{file}, row {row}: this is not {name} text. Give another `encoding`."
        ) from None


def _as_cp1252(escaped: re.Match[str]) -> str:
    return escaped[0].encode(errors="surrogateescape").decode("cp1252", errors="replace")


def _decode_as_cp1252(
    line: bytes, file: str, row: int, encoding: Encoding, findings: Findings
) -> str:
    text = line.decode("cp1252", errors="replace")
    if len(_UTF8_LATIN.findall(line)) > 1:  # UTF-8 with a stray byte
        text = _ESCAPED_BYTE.sub(_as_cp1252, line.decode(errors="surrogateescape"))
    field = next((part for part in re.split("[,;\t]", text) if not part.isascii()), text)
    if encoding.suspected or _NOT_WESTERN.search(text):
        others = "" if encoding.suspected else ", cp1251, cp850, mac_roman or cp932"
        likely = f"`encoding={encoding.suspected or 'cp1250'}`{others}"
        raise FeedError(
            f"{file}, row {row}: {quoted(field)} is not UTF-8, and its code page cannot be guessed "
            f"safely. Save the file as UTF-8, or name its encoding: {likely}."
        )
    # This text is stored with feeds, whose bytes identify them, so it keeps the flag.
    problem = "not UTF-8; read as Windows-1252 (if names look wrong, give --encoding)"
    findings.add("repaired", file, problem, row=row, example=quoted(field))
    return text
