"""The parts of a typed address."""

from __future__ import annotations

import re
from collections.abc import Iterator

from planner.atlas.house_numbers import number_parts
from planner.model.name_index import search_words
from planner.places.search import MAX_LETTERS, MAX_WORDS
from planner.text import name_words

MAX_DROPPED_PARTS = 3

# Words that say that a number follows, or has gone before.
NUMBER_WORDS = frozenset(
    search_words("no nr n nro num numero number hausnummer haus house cp д дом буд 号 番 番地 號")
)
_FLAT = re.compile(
    r"(?i)\b(flat|apartment|apt|apto|apartamento|unit|suite|ste|floor|piso|sala|whg|wohnung|top"
    r"|кв)\b\.? ?#?(\d+[a-z]?|[a-z]\d*)\b"
)
_POSTCODE = re.compile(
    r"(?i)\b([a-z]{1,2}\d[a-z\d]? ?\d[a-z]{2}"  # Britain
    r"|[a-z]\d[a-z] ?\d[a-z]\d"  # Canada
    r"|\d{4} ?(?-i:[A-Z]{2})"  # the Netherlands
    r"|\d{3} \d\d|\d{2,3}-\d{3,4}|([a-z]{1,2}-)?\d{4,8}(-\d{3,4})?)\b"
)
_PART_END = re.compile(r",| [-–] ")
_BLOCK_MARK = re.compile(r"(?<=\d)番地?(?=\d)")  # in Japan, between a block and a house
_NUMBER_E = re.compile(r"\d+e")


def typed_words(text: str) -> list[str]:
    """As `search_words`, without the number of a flat, and with "3e" as a house number."""
    text = _BLOCK_MARK.sub("-", text[:MAX_LETTERS])
    if re.search(r"\d", without_flat := _FLAT.sub(" ", text)):
        text = without_flat
    parts = (
        number_parts(word) if _NUMBER_E.fullmatch(word) else search_words(word)
        for word in name_words(text)
    )
    return [word for own in parts for word in own][:MAX_WORDS]


def without_postcodes(text: str) -> Iterator[str]:
    """The text without each thing that may be a postcode, the last first."""
    for found in [*_POSTCODE.finditer(text[:MAX_LETTERS])][::-1][:2]:
        yield f"{text[: found.start()]} {text[found.end() :]}"


def without_endings(text: str) -> Iterator[str]:
    """The text without its last part, as a country is; then without the last two, and so on."""
    for end in [*_PART_END.finditer(text[:MAX_LETTERS])][::-1][:MAX_DROPPED_PARTS]:
        yield text[: end.start()]
