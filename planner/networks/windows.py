"""Time windows: reading them, and combining those of arcs and nodes."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterable, Sequence
from numbers import Real
from typing import Any, NoReturn

import numpy as np

from planner.engine.arrays import Array, FloatArray, IntArray, first_of, offsets, owners_of, ranges
from planner.engine.earliest.window_graph import Windows
from planner.networks.request import LARGEST_TIME
from planner.text import quoted

Interval = tuple[float, float]

_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_WINDOW = re.compile(rf"({_NUMBER})\s*[-–—]\s*({_NUMBER})(?:[\s;|,]+|$)")
_SAVED_PAIR = re.compile(rf"[(\[]\s*({_NUMBER})\s*,\s*({_NUMBER})\s*[)\]][\s,]*")


def read_windows(
    cells: Iterable[Any],
    departures: tuple[IntArray, FloatArray] | None,
    refuse: Callable[[int, str], NoReturn],
) -> Windows:
    """A cell is text such as `0-10 20-30`, a list of pairs, or blank. `refuse` takes its index."""
    lists = []
    for index, cell in enumerate(cells):
        intervals = _from_text(cell.strip()) if isinstance(cell, str) else _from_pairs(cell)
        if intervals is None or not all(abs(t) < LARGEST_TIME for one in intervals for t in one):
            refuse(index, f"windows {quoted(cell)} cannot be read. Write them like 0-10 20-30.")
        for opens, closes in intervals:
            if closes < opens:
                refuse(index, f"the window {opens:g}-{closes:g} ends before it starts.")
        if intervals and departures and departures[0][index] < departures[0][index + 1]:
            refuse(index, "it has both departures and windows. Give one, or write 8 as 8-8.")
        lists.append(intervals)
    opens, closes = np.array([one for own in lists for one in own], float).reshape(-1, 2).T.copy()
    return Windows(offsets([len(own) for own in lists]), opens, closes)


def _from_text(text: str) -> list[Interval] | None:
    if text.startswith(("[", "(")):  # a Python list, as in a saved DataFrame
        return _matches(_SAVED_PAIR, text[1:-1]) or _matches(_SAVED_PAIR, text) or _none_in(text)
    if (intervals := _matches(_WINDOW, text)) is not None:
        return intervals
    # A comma that separates no windows is a decimal one, unless it may mark thousands.
    if re.search(r"\d,\d{3}(?!\d)", text):
        return None
    return _matches(_WINDOW, re.sub(r"(?<=\d),(?=\d)", ".", text))


def _none_in(text: str) -> list[Interval] | None:
    return [] if text in ("[]", "()") else None


def _matches(pattern: re.Pattern[str], text: str) -> list[Interval] | None:
    """The intervals, if the text consists of nothing else."""
    intervals, at = [], 0
    while match := pattern.match(text, at):
        intervals.append((float(match[1]), float(match[2])))
        at = match.end()
    return intervals if at == len(text) else None


def _from_pairs(cell: Any) -> list[Interval] | None:
    if cell is None or str(cell) in ("nan", "<NA>"):
        return []
    try:
        is_one = len(cell) == 2 and all(isinstance(time, Real) for time in cell)
        return [(float(opens), float(closes)) for opens, closes in ([cell] if is_one else cell)]
    except (TypeError, ValueError):
        return None


def as_windows(departures: tuple[IntArray, FloatArray]) -> Windows:
    first, times = departures
    return Windows(first, times, times)


def as_lists(windows: Windows) -> list[list[Interval]]:
    pairs = list(zip(windows.opens.tolist(), windows.closes.tolist(), strict=True))
    return [pairs[start:end] for start, end in zip(windows.first, windows.first[1:], strict=False)]


def joined(count: int, parts: Sequence[Windows]) -> Windows:
    """Each owner's windows from all parts. An owner that has none is always open."""
    owners = [owners_of(part.first) for part in parts]
    unlimited = np.setdiff1d(np.arange(count), np.concatenate([np.zeros(0, int), *owners]))
    always = np.full(len(unlimited), math.inf)
    owner = np.concatenate([*owners, unlimited])
    order = np.argsort(owner, kind="stable")
    opens = np.concatenate([*(part.opens for part in parts), -always])
    closes = np.concatenate([*(part.closes for part in parts), always])
    return Windows(first_of(owner, count), opens[order], closes[order])


def taken(windows: Windows, owners: Array) -> Windows:
    """The windows of these owners, in this order."""
    counts = np.diff(windows.first)[owners]
    rows = ranges(windows.first[owners], counts)
    opens = windows.opens[rows]
    closes = opens if windows.closes is windows.opens else windows.closes[rows]
    return Windows(offsets(counts), opens, closes)


def disjoint(windows: Windows, tick: float) -> Windows:
    """In order, with each cut off one tick before the next opens. No choice is gained or lost."""
    owner = owners_of(windows.first)
    if not ((windows.opens[1:] <= windows.closes[:-1]) & (np.diff(owner) == 0)).any():
        return windows
    order = np.lexsort((windows.closes, windows.opens, owner))
    opens, closes = windows.opens[order], _running_maximum(owner, windows.closes[order])
    following = np.append(np.where(np.diff(owner) == 0, opens[1:], math.inf), math.inf)
    closes = np.where(closes < following, closes, np.maximum(following - tick, opens))
    kept = opens < following
    return Windows(first_of(owner[kept], len(windows.first) - 1), opens[kept], closes[kept])


def intersection(one: Windows, other: Windows) -> Windows:
    """Where both of an owner's windows are open. Each must be `disjoint`."""
    times = np.unique(np.concatenate((one.opens, one.closes, other.opens, other.closes)))
    owner = owners_of(one.first)
    opens, closes = (_keys(owners_of(other.first), own, times) for own in other[1:])
    low = np.searchsorted(closes, _keys(owner, one.opens, times))
    counts = np.searchsorted(opens, _keys(owner, one.closes, times), side="right") - low
    own, others = np.repeat(np.arange(len(owner)), counts), ranges(low, counts)
    return Windows(
        first_of(owner[own], len(one.first) - 1),
        np.maximum(one.opens[own], other.opens[others]),
        np.minimum(one.closes[own], other.closes[others]),
    )


def _running_maximum(owner: IntArray, values: FloatArray) -> FloatArray:
    """Within each owner's values."""
    times = np.unique(values)
    maxima: FloatArray = times[np.maximum.accumulate(_keys(owner, values, times)) & 0xFFFFFFFF]
    return maxima


def _keys(owner: IntArray, values: FloatArray, times: FloatArray) -> Array:
    """Whole numbers that sort by owner, and then by value. `times` has every value, in order."""
    return owner.astype(np.int64) << 32 | np.searchsorted(times, values)
