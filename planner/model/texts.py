"""Lists of text as arrays, so that opening a stored feed decodes none of it."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from planner.engine.arrays import ByteArray, IntArray, ints, offsets


@dataclass(frozen=True, eq=False)
class Texts:
    """A read-only list of strings."""

    first: IntArray  # by text, and one more: into utf8
    utf8: ByteArray

    @staticmethod
    def of(texts: Iterable[str]) -> Texts:
        encoded = [text.encode() for text in texts]
        first = offsets([len(one) for one in encoded])
        return Texts(first, np.frombuffer(b"".join(encoded), dtype=np.uint8))

    @cached_property
    def _views(self) -> tuple[memoryview, memoryview]:
        return self.first.data, self.utf8.data

    def __len__(self) -> int:
        return len(self.first) - 1

    def __getitem__(self, index: int) -> str:
        first, utf8 = self._views
        return str(utf8[first[index] : first[index + 1]], "utf-8")

    def __iter__(self) -> Iterator[str]:
        return (self[i] for i in range(len(self)))


@dataclass(frozen=True, eq=False)
class TextIndex:
    """From a text to the numbers that have it."""

    keys: Texts  # ascending
    numbers: IntArray  # by key

    @staticmethod
    def of(pairs: Iterable[tuple[str, int]]) -> TextIndex:
        ordered = sorted(pair for pair in pairs if pair[0])
        return TextIndex(Texts.of(key for key, _ in ordered), ints([n for _, n in ordered]))

    def find(self, key: str) -> list[int]:
        start = end = bisect_left(self.keys, key)
        while end < len(self.keys) and self.keys[end] == key:
            end += 1
        found: list[int] = self.numbers[start:end].tolist()
        return found
