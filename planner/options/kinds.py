"""The kinds of value that an option takes, each with its range and unit."""

from __future__ import annotations

import re
from collections.abc import Iterable
from datetime import timedelta
from pathlib import Path
from typing import Any

from planner import arguments
from planner.errors import QueryError
from planner.options.dates import date_and_time
from planner.text import quoted


class Kind:
    """The base is text that is passed on unchecked, such as a place."""

    text_type: Any = str  # what a command line or a query string is converted to

    def __init__(self, metavar: str = "") -> None:
        self.metavar = metavar

    def checked(self, name: str, value: Any) -> Any:
        """The value in its plain unit. Raises `QueryError`, which calls the option `name`."""
        return value

    def from_text(self, name: str, value: Any) -> Any:
        """The Python argument for what was typed."""
        return value

    def to_text(self, value: Any) -> Any:
        """A default as it would be typed."""
        return value

    def bounds(self) -> str:
        """Its least and greatest value in words, for the help. Empty if it has none."""
        return ""


class Text(Kind):
    """One text."""


class Texts(Kind):
    """Text that may be given several times."""

    text_type = list[str]


class File(Kind):
    """The path of a local file or folder. In Python it may also be data in memory."""

    text_type = Path

    def __init__(self, metavar: str = "FILE") -> None:
        super().__init__(metavar)


class Switch(Kind):
    """True or false."""

    text_type = bool

    def checked(self, name: str, value: Any) -> bool:
        return bool(value)


class Choice(Kind):
    """One of a few words, in any case."""

    def __init__(self, *words: str) -> None:
        super().__init__("|".join(words))
        self.words = words

    def checked(self, name: str, value: Any) -> str:
        if (word := str(value).lower()) not in self.words:
            listed = f"{', '.join(self.words[:-1])} or {self.words[-1]}"
            raise QueryError(f"{name} must be {listed}, not {quoted(value)}.")
        return word


class Count(Kind):
    """A whole number."""

    text_type = int

    def __init__(self, least: int, most: int) -> None:
        super().__init__("N")
        self.least, self.most = least, most

    def checked(self, name: str, value: Any) -> int:
        return arguments.whole(name, value, self.least, self.most)

    def bounds(self) -> str:
        return f"{self.least:,} to {self.most:,}"


class Measure(Kind):
    """A number with a unit, such as metres."""

    text_type = float

    def __init__(self, least: float, most: float, unit: str) -> None:
        super().__init__(unit.upper())
        self.least, self.most, self.unit = least, most, unit

    def checked(self, name: str, value: Any) -> float:
        return arguments.measure(name, value, self.least, self.most, self.unit)

    def bounds(self) -> str:
        return f"{self.least:,g} to {self.most:,.10g}"


class Chance(Kind):
    """A probability."""

    text_type = float

    def __init__(self) -> None:
        super().__init__("0..1")

    def checked(self, name: str, value: Any) -> float:
        return arguments.measure(name, value, 0, 1, "(0.9 is nine times in ten)")


class Span(Kind):
    """A duration, checked to whole seconds.

    With `needs_unit`, a typed bare number is refused: 8 is more likely hours than seconds.
    """

    def __init__(self, least: int, most: int, *, needs_unit: bool = False) -> None:
        super().__init__("DURATION")
        self.least, self.most, self.needs_unit = least, most, needs_unit

    def checked(self, name: str, value: Any) -> Any:
        return arguments.seconds(name, value, self.least, self.most)

    def from_text(self, name: str, value: str) -> Any:
        if self.lacks_unit(value):
            bare = value.strip()
            raise QueryError(f"{name} needs a unit, as in {bare}h, {bare}m or {bare}s.")
        return value

    def bounds(self) -> str:
        return arguments.duration_range(self.least, self.most)

    def lacks_unit(self, text: str) -> bool:
        bare = text.strip()
        return bool(self.needs_unit and re.fullmatch(r"[\d.]+", bare) and bare.strip("0."))

    def to_text(self, value: Any) -> str:
        if isinstance(value, timedelta):
            return f"{value / timedelta(hours=1):g}h"
        return value if isinstance(value, str) else f"{value}s"


class Spans(Span):
    """One or more durations, checked to distinct seconds in rising order."""

    def __init__(self, least: int, most: int) -> None:
        super().__init__(least, most, needs_unit=True)
        self.metavar = "30m,60m"

    def checked(self, name: str, value: Any) -> list[int]:
        found = sorted({Span.checked(self, name, one) for one in listed(value)})
        if not found:
            raise QueryError(f"{name} needs at least one duration, such as 30m.")
        return found

    def from_text(self, name: str, value: str) -> list[str]:
        return [Span.from_text(self, name, one) for one in listed(value)]

    def to_text(self, value: Any) -> str:
        return ",".join(value)


class Percentiles(Kind):
    """Whole numbers from 0 to 100, checked to a list that starts with the median."""

    def checked(self, name: str, value: Any) -> list[int]:
        given = (int(one) if str(one).isdecimal() else one for one in listed(value))
        numbers = (arguments.whole(f"Each of {name}", one, 0, 100) for one in given)
        return list(dict.fromkeys((50, *numbers)))

    def to_text(self, value: Any) -> str:
        return ",".join(map(str, self.checked("", value)))


class Date(Kind):
    """A calendar date."""

    def __init__(self) -> None:
        super().__init__("DATE")

    def from_text(self, name: str, value: str) -> Any:
        return date_and_time(value, None)


class DateAndTime(Kind):
    """One argument in Python. Typed, it is the two parameters `date` and `time`."""

    def __init__(self, time_help: str) -> None:
        super().__init__("DATE")
        self.time_help = time_help


def listed(given: Any) -> list[Any]:
    """One value or many as a list. Text may hold several, separated by commas."""
    if isinstance(given, str):
        return [part.strip() for part in given.split(",")]
    return list(given) if isinstance(given, Iterable) else [given]
