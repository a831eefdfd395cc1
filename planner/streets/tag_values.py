"""The numbers in OpenStreetMap's tags, with their units. NaN stands for any other value."""

from __future__ import annotations

import math
import re

_QUANTITY = re.compile(r"\s*([-+]?\d*[.,]?\d+)\s*([^\s\d;]*)\s*(?:(\d+)\")?\s*")
_METRES = {"": 1, "m": 1, "cm": 0.01, "mm": 0.001, "ft": 0.3048, "'": 0.3048, '"': 0.0254}
_KMH = {"": 1, "km/h": 1, "kmh": 1, "kph": 1, "mph": 1.609344, "knots": 1.852}


def _quantity(text: str | None, units: dict[str, float]) -> float:
    found = text and _QUANTITY.fullmatch(text)
    if not found:
        return math.nan
    number, unit, inches = found.groups()
    return float(number.replace(",", ".")) * units.get(unit, math.nan) + 0.0254 * float(inches or 0)


def number(text: str | None) -> float:
    return _quantity(text, {"": 1})


def metres(text: str | None) -> float:
    return _quantity(text, _METRES)


def kmh(text: str | None) -> float:
    return math.inf if text == "none" else _quantity(text, _KMH)


def slope(text: str | None) -> float:
    """The rise for each metre, up or down, of an `incline` in percent or degrees."""
    if text and text.endswith("°"):
        return abs(math.tan(math.radians(min(abs(number(text[:-1])), 89))))
    return abs(_quantity(text, {"": 0.01, "%": 0.01}))
