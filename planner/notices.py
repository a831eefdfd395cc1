"""Notices: what was assumed, repaired or left out while the work went on.

They are data. The Python API turns them into warnings, the command prints them, and the server
sends them with its response.

A notice or an error names an option by its Python keyword in backticks, as in `max_walk` or
`horizon=30h`. The command shows that as a flag, and the page as a label.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple


class Notice(NamedTuple):
    """Something that the caller should know about a result."""

    kind: str  # a stable name for programs, such as "assumed_date"
    text: str

    def __str__(self) -> str:
        return self.text


class Notices:
    """Collects the notices of one call, each once. `listener` gets each as it is added."""

    def __init__(self, listener: Callable[[Notice], None] | None = None) -> None:
        self._listener = listener
        self._added: list[Notice] = []

    def add(self, kind: str, text: str) -> None:
        notice = Notice(kind, text)
        if notice not in self._added:
            self._added.append(notice)
            if self._listener:
                self._listener(notice)

    def __iter__(self) -> Iterator[Notice]:
        return iter(self._added)
