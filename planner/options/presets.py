"""An option that stands for values of other options."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cache
from typing import Any

from planner.options.declarations import declarations
from planner.options.kinds import Choice


class Preset(Choice):
    """The name of a set of values."""

    def __init__(self, **presets: Mapping[str, Any]) -> None:
        super().__init__(*presets)
        self.presets = presets


def with_presets(request_type: Any, keywords: dict[str, Any]) -> dict[str, Any]:
    """A preset fills in the keywords that were not given."""
    for keyword, kind in _presets_of(request_type):
        if keywords.get(keyword) is not None:
            keywords = {**kind.presets[kind.checked(f"`{keyword}`", keywords[keyword])], **keywords}
    return keywords


@cache
def _presets_of(request_type: type) -> tuple[tuple[str, Preset], ...]:
    kinds = ((keyword, one.option.kind) for keyword, one in declarations(request_type).items())
    return tuple((keyword, kind) for keyword, kind in kinds if isinstance(kind, Preset))
