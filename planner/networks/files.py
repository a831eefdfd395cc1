"""The former names of planner.tables.user_tables, until analysis/ imports that."""

from __future__ import annotations

import warnings
from functools import partial

from planner.errors import PlannerWarning
from planner.notices import Notice, Notices
from planner.tables.user_tables import open_text, read_user_table


class _Warnings(Notices):
    def add(self, kind: str, text: str) -> None:
        warnings.warn(str(Notice(kind, text)), PlannerWarning, stacklevel=5)


table_from = partial(read_user_table, notices=_Warnings())
opened = partial(open_text, notices=_Warnings())
