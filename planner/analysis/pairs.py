"""The two columns of ids in a table with a row for each pair."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from planner.analysis.points import Points
from planner.engine.arrays import Array

SMALLEST_CHUNK = 1000  # rows; smaller ones slow down all later work on the table


class PairIds:
    """With Arrow text, each origin of a wide table is a chunk, and chunks share what they can."""

    def __init__(self, origins: Points, destinations: Points) -> None:
        self._origins, self._width = origins.ids, len(destinations.ids)
        self._from, self._to = pd.Index(origins.ids).array, pd.Index(destinations.ids).array
        self._destinations = pa.array(destinations.ids, pa.large_string())
        self._offsets: dict[int, pa.Buffer] = {}  # by the length of an id

    def frame(self, rows: slice, figures: Mapping[str, Array] | None = None) -> pd.DataFrame:
        is_arrow = isinstance(self._from, pd.arrays.ArrowExtensionArray)
        starts, ends = self._chunked(rows) if is_arrow else self._spelled_out(rows)
        return pd.DataFrame({"from_id": starts, "to_id": ends, **(figures or {})}, copy=False)

    def _spelled_out(self, rows: slice) -> list[Any]:
        starts = self._from[rows]
        ends = self._to.take(np.tile(np.arange(self._width), len(starts)))
        return [starts.repeat(self._width), ends]

    def _chunked(self, rows: slice) -> list[Any]:
        starts = [self._repeated(text.encode()) for text in self._origins[rows]]
        columns = starts, [self._destinations] * len(starts)
        join = pa.concat_arrays if self._width < SMALLEST_CHUNK else pa.chunked_array
        return [pd.array(join(chunks), dtype=self._from.dtype) for chunks in columns]

    def _repeated(self, text: bytes) -> pa.Array:
        if len(text) not in self._offsets:
            first = np.arange(self._width + 1, dtype=np.int64) * len(text)
            self._offsets[len(text)] = pa.py_buffer(first)
        texts = pa.py_buffer(text * self._width)
        return pa.LargeStringArray.from_buffers(self._width, self._offsets[len(text)], texts)
