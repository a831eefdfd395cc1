"""What an import repaired, skipped or left unused."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

Action: TypeAlias = Literal["repaired", "skipped", "unused"]


@dataclass(frozen=True)
class Finding:
    """One kind of fault in one file, or one kind of data that the planner does not use."""

    action: Action
    file: str
    problem: str
    count: int
    row: int | None  # of the first case, as a spreadsheet or an editor numbers it
    example: str

    def __str__(self) -> str:
        where = f"{self.file}, row {self.row}" if self.row else self.file
        example = f": {self.example}" if self.example else ""
        more = f" (and {self.count - 1:,} more)" if self.count > 1 else ""
        return f"{where}: {self.problem}{example}{more}"


class Findings:
    """Counts findings by kind, and keeps the first example of each."""

    def __init__(self) -> None:
        self._by_kind: dict[tuple[str, str], Finding] = {}

    def add(
        self,
        action: Action,
        file: str,
        problem: str,
        *,
        count: int = 1,
        row: int | None = None,
        example: str = "",
    ) -> None:
        known = self._by_kind.get((file, problem))
        self._by_kind[file, problem] = (
            replace(known, count=known.count + count)
            if known
            else Finding(action, file, problem, count, row, example)
        )

    def all(self) -> list[Finding]:
        """The gravest first."""
        order = ("skipped", "repaired", "unused")
        return sorted(self._by_kind.values(), key=lambda finding: order.index(finding.action))
