"""Reading a scenario, and running its entries."""

from __future__ import annotations

import os
import re
import tomllib
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from planner.analysis.context import AnalysisContext
from planner.analysis.inputs.reader import local_or_example
from planner.analysis.scenario import courses, frequencies, running_times
from planner.analysis.scenario.draft import Draft
from planner.analysis.scenario.selection import Entry
from planner.analysis.scenario.wording import in_words
from planner.errors import FeedError, PlannerError, QueryError
from planner.gtfs.edit.changes import Changes
from planner.notices import Notices
from planner.tables.user_tables import open_text
from planner.text import printable, quoted


class Edit(NamedTuple):
    apply: Callable[[Draft, Entry], None]
    required: str
    optional: str = ""


_TRIPS, _SEGMENT = "route mode direction between", "from to both_ways"

# In the order in which they are applied.
EDITS = {
    "close_stop": Edit(courses.close_stop, "stop"),
    "remove_trips": Edit(frequencies.remove_trips, "", f"trip {_TRIPS}"),
    "reroute": Edit(courses.reroute, "from to via", f"{_TRIPS} both_ways speed minutes"),
    "extend": Edit(courses.extend, "from stops", f"{_TRIPS} speed minutes"),
    "speed": Edit(running_times.speed, "factor", f"{_TRIPS} {_SEGMENT}"),
    "dwell": Edit(running_times.dwell, "", f"time extra stop {_TRIPS} {_SEGMENT}"),
    "frequency": Edit(frequencies.frequency, "factor", _TRIPS),
    "headway": Edit(frequencies.headway, "every", f"first {_TRIPS}"),
    "remove_route": Edit(frequencies.remove_route, "route"),
    "add_line": Edit(courses.add_line, "name stops every", "between mode speed minutes both_ways"),
}


class Scenario(NamedTuple):
    label: str
    entries: Mapping[str, Any]  # by kind of edit
    text: str = ""

    def where(self, kind: str, number: int) -> str:
        headers = list(re.finditer(rf"(?m)^[ \t]*(\[+ *{kind} *\]|{kind} *=)", self.text))
        line = self.text.count("\n", 0, headers[:number][-1].start()) + 1 if headers else None
        return f"{self.label}, {f'line {line}, ' if line else ''}{kind} number {number}"


def read_scenario(given: Any, notices: Notices) -> Scenario:
    if isinstance(given, Mapping):
        return Scenario("The scenario", given)
    if not isinstance(given, str | os.PathLike):
        raise QueryError("A scenario is the path of a TOML file, or a dictionary like its content.")
    label = printable(os.fspath(given))
    with open_text(local_or_example(given), label, None, notices) as (chunks, _):
        text = b"".join(chunks).decode()
    try:
        return Scenario(label, tomllib.loads(text), text)
    except tomllib.TOMLDecodeError as error:
        raise FeedError(f"{label} is not valid TOML: {error}.") from None


def changes_of(scenario: Scenario, context: AnalysisContext) -> Changes:
    unknown = [kind for kind in scenario.entries if kind not in EDITS]
    if unknown or not scenario.entries:
        cause = f"{quoted(unknown[0])} is no kind of change" if unknown else "it has no change"
        kinds = ", ".join(f"[[{kind}]]" for kind in EDITS)
        raise FeedError(f"{scenario.label}: {cause}. Use {kinds}.")
    draft = Draft(context)
    for kind, edit in EDITS.items():
        entries = scenario.entries.get(kind, [])
        for number, entry in enumerate(entries if isinstance(entries, list) else [entries], 1):
            draft.where = scenario.where(kind, number)
            try:
                edit.apply(draft, _checked(edit, entry))
            except PlannerError as error:
                raise FeedError(f"{draft.where}: {error}") from None
    return draft.changes()


def edits_in_words(scenario: Scenario) -> list[str]:
    """A sentence for each entry, in the order of the file. It must have been applied."""
    return [
        in_words(kind, _checked(EDITS[kind], entry))
        for kind, entries in scenario.entries.items()
        for entry in (entries if isinstance(entries, list) else [entries])
    ]


def _checked(edit: Edit, entry: Any) -> Entry:
    required, optional = edit.required.split(), edit.optional.split()
    if not isinstance(entry, Mapping) and len(required) == 1 and not optional:
        entry = {required[0]: entry}
    if not isinstance(entry, Mapping) or not set(required) <= set(entry) <= {*required, *optional}:
        needs = f"needs {', '.join(required)}, and " if required else ""
        raise QueryError(f"It {needs}may have: {', '.join(optional) or 'no more'}.")
    if "to" in optional and ("from" in entry) != ("to" in entry):
        raise QueryError("A segment needs both from and to.")
    return {key: value for key, value in entry.items() if value is not None or key in required}
