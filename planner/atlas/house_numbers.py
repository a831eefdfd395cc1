"""How house numbers are compared, and which lie between two others."""

from __future__ import annotations

import re

from planner.text import name_words

MAX_RANGE = 40  # between the ends of a number such as "12-16", for it to be a range
MAX_INTERPOLATED = 1_000  # between two houses

_PARTS = re.compile(r"\d+|\D+")
_RANGE = re.compile(r"([0-9]{1,6}) ?[-–] ?([0-9]{1,6})")
_LETTERS = re.compile(r"([0-9]{1,6}) ?([a-z]?) ?[-–] ?(?:\1)? ?([a-z])")
_NUMBER = re.compile(r"([0-9]{1,6}) ?([A-Za-z]?)")
_STEPS = {"all": 1, "odd": 2, "even": 2}


def number_parts(word: str) -> list[str]:
    """Of one of `name_words`: "012a" has the parts 12 and a."""
    return [part.lstrip("0") or "0" for part in _PARTS.findall(word)]


def spelling(number: str) -> str:
    """The same for "12a", "12 A" and "12-a"."""
    return " ".join(part for word in name_words(number) for part in number_parts(word))


def spellings(number: str) -> list[str]:
    """Of all the numbers by which a house is found: "2-6;9" is also 2, 4, 6 and 9."""
    found = number.splitlines()
    for part in map(str.strip, re.split("[;,\n]", number.lower())):
        found.append(part)
        if (ends := _RANGE.fullmatch(part)) and 0 < int(ends[2]) - int(ends[1]) <= MAX_RANGE:
            low, high = int(ends[1]), int(ends[2])
            found += map(str, range(low, high + 1, 1 if (high - low) % 2 else 2))
        elif ends := _LETTERS.fullmatch(part):
            found += [
                ends[1] + letter for letter in (ends[2], *_letters(ends[2], ends[3]), ends[3])
            ]
    return [one for one in dict.fromkeys(map(spelling, found)) if one]


def between(start: str, end: str, step: str) -> list[str]:
    """In order from `start`, and without both. `step` is a value of addr:interpolation."""
    one, other = _NUMBER.fullmatch(start), _NUMBER.fullmatch(end)
    if not (one and other):
        return []
    if step == "alphabetic":
        low, high = sorted((one[2], other[2]))
        found = [one[1] + letter for letter in _letters(low, high) if one[1] == other[1]]
        return found if one[2] == low else found[::-1]
    size = _STEPS.get(step) or (int(step) if re.fullmatch("[0-9]{1,3}", step) else 0)
    first, last = sorted((int(one[1]), int(other[1])))
    if not size or last - first > size * MAX_INTERPOLATED:
        return []
    is_wrong_side = step in ("odd", "even") and first % 2 != (step == "odd")
    found = [*map(str, range(first + size - is_wrong_side, last, size))]
    return found if first == int(one[1]) else found[::-1]


def _letters(low: str, high: str) -> list[str]:
    """Those between two letters. No letter comes before a."""
    start = ord(low) + 1 if low else ord("A" if high.isupper() else "a")
    return [chr(code) for code in range(start, ord(high or "\0")) if chr(code).isalpha()]
