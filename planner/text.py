"""Small helpers for names and messages."""

import re
import unicodedata
from collections.abc import Sequence
from datetime import datetime

_LETTERS = str.maketrans(
    {"ø": "o", "æ": "ae", "œ": "oe", "ł": "l", "đ": "d", "ð": "d", "þ": "th", "ı": "i", "ħ": "h"}
)
# Latin, Greek and Cyrillic accents, and Hebrew and Arabic vowel points. Japanese voicing marks
# and Indic vowel signs make different words, so they stay.
_ACCENTS = re.compile("[\u0300-\u036f\u0591-\u05c7\u064b-\u065f'’ʼ`]")
_ASCII_WORDS = re.compile("[a-z0-9]+")
_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


def name_words(name: str) -> list[str]:
    """The words of a name, without case, accents or punctuation."""
    plain = _ACCENTS.sub("", unicodedata.normalize("NFKD", name).casefold()).translate(_LETTERS)
    if plain.isascii():
        return _ASCII_WORDS.findall(plain)
    return "".join(c if unicodedata.category(c)[0] in "LMN" else " " for c in plain).split()


def name_key(name: str) -> str:
    return "".join(name_words(name))


def printable(text: str) -> str:
    """Text that cannot move a terminal's cursor or change its colours.

    Bytes of a file's name that are not UTF-8 go too, as they cannot be printed.
    """
    return _CONTROLS.sub(" ", text)


def quoted(text: object, most: int = 60) -> str:
    shown = printable(str(text))
    return f'"{shown}"' if len(shown) <= most else f'"{shown[: most - 1]}…"'


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def natural_order(text: str) -> list[str]:
    """A sort key that puts 2 before 10."""
    return [part.zfill(12) if part.isdigit() else part for part in re.split(r"(\d+)", text)]


def distance(metres: float) -> str:
    return f"{metres:.0f} m" if metres < 1000 else f"{metres / 1000:,.1f} km"


def span_of_time(seconds: float) -> str:
    """To the nearest minute, unless it is under one."""
    if 0 < seconds < 60:
        return f"{seconds:.0f} s"
    hours, minutes = divmod(int(seconds / 60 + 0.5), 60)
    if hours and minutes:
        return f"{hours} h {minutes} min"
    return f"{hours} h" if hours else f"{minutes} min"


def moment(time: datetime) -> str:
    return f"{time:%a %Y-%m-%d} at {time:%H:%M %Z}"


def position(lat: float | None, lon: float | None) -> str:
    return "" if lat is None or lon is None else f"{lat:.4f},{lon:.4f}"


def short_list(names: Sequence[str], room: int = 22) -> str:
    """As many as fit, and at least the start of the first."""
    shown = [name for i, name in enumerate(names) if len(", ".join(names[: i + 1])) <= room]
    return (
        ", ".join(shown + ["…"] * (len(shown) < len(names))) if shown else "".join(names[:1])[:room]
    )


def rounded(value: float) -> str:
    """To five significant digits, or to a whole number if that has more."""
    return f"{value:,.0f}" if 1e4 <= abs(value) < 1e15 else f"{value:,.5g}"
