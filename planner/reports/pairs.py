"""The two columns of ids in a table with a row for each pair."""

from __future__ import annotations

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from planner.engine.arrays import Array
from planner.reports.points import Points


class PairIds:
    def __init__(self, origins: Points, destinations: Points) -> None:
        self._from, self._to = pd.Index(origins.ids).array, pd.Index(destinations.ids).array
        self._ends = lru_cache(maxsize=4)(self._repeated_ends)

    def _repeated_ends(self, times: int) -> Any:
        return self._to.take(np.tile(np.arange(len(self._to)), times))

    def frame(self, rows: slice, figures: Mapping[str, Array] | None = None) -> pd.DataFrame:
        starts = self._from[rows]
        # Where text is kept by Arrow, which never changes it, such a copy costs nothing.
        ids = {"from_id": _repeated(starts, len(self._to)), "to_id": self._ends(len(starts)).copy()}
        return pd.DataFrame({**ids, **(figures or {})}, copy=False)


def _repeated(texts: Any, times: int) -> Any:
    """As `texts.repeat(times)`, which is several times slower where Arrow keeps the text."""
    if not isinstance(texts, pd.arrays.ArrowExtensionArray):
        return texts.repeat(times)
    encoded = [text.encode() for text in texts]
    first = np.zeros(len(texts) * times + 1, dtype=np.int64)
    steps, end = np.arange(1, times + 1), 0
    for text, ends in zip(encoded, first[1:].reshape(-1, times), strict=True):
        np.add(steps * len(text), end, out=ends)
        end += times * len(text)
    buffers = map(pa.py_buffer, (first, b"".join(text * times for text in encoded)))
    return pd.array(pa.LargeStringArray.from_buffers(len(first) - 1, *buffers), dtype=texts.dtype)
