"""A scenario's edits in plain words."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from planner import arguments
from planner.analysis.scenario.selection import Entry


def in_words(kind: str, entry: Entry) -> str:
    """A sentence for an entry that was applied without an error."""
    between = f", {str(entry['between']).replace('-', ' to ')}" if "between" in entry else ""
    text = _SENTENCES[kind](entry) + between
    return f"{text[0].upper()}{text[1:]}."


def _each(given: Any) -> list[Any]:
    return list(given) if isinstance(given, list | tuple) else [given]


def _joined(names: list[str]) -> str:
    return " and ".join(filter(None, (", ".join(names[:-1]), names[-1])))


def _stop(given: Any) -> str:
    if not isinstance(given, list | tuple):
        return str(given)
    return str(given[2]) if len(given) == 3 else f"a new stop at {given[0]}, {given[1]}"


def _stops(given: Any) -> str:
    return _joined([*map(_stop, _each(given))])


def _routes(entry: Entry) -> str:
    if "route" in entry:
        names = [*map(str, _each(entry["route"]))]
        text = f"route{'s' * (len(names) > 1)} {_joined(names)}"
    else:
        text = f"every {_joined([*map(str, _each(entry['mode']))])} route"
    return text + (f" in direction {entry['direction']}" if "direction" in entry else "")


def _segment(entry: Entry) -> str:
    return f" from {_stop(entry['from'])} to {_stop(entry['to'])}" if "to" in entry else ""


def _every(entry: Entry) -> str:
    return f"every {arguments.seconds('every', entry['every'], 0, 1 << 20) / 60:g} minutes"


def _removed_trips(entry: Entry) -> str:
    if "trip" in entry:
        return f"these trips are removed: {_joined([*map(str, _each(entry['trip']))])}"
    return f"the trips of {_routes(entry)} are removed"


def _rerouted(entry: Entry) -> str:
    way = f"by way of {_stops(entry['via'])}" if entry["via"] else "without a stop"
    return f"on {_routes(entry)}, trips run{_segment(entry)} {way}"


def _speed(entry: Entry) -> str:
    gain = float(entry["factor"]) - 1
    pace = f"{abs(gain):.0%} {'faster' if gain > 0 else 'slower'}"
    return f"on {_routes(entry)}, trips run {pace}{_segment(entry)}"


def _dwell(entry: Entry) -> str:
    where = _stops(entry["stop"]) if "stop" in entry else f"each stop{_segment(entry)}"
    change = f"becomes {entry['time']}" if "time" in entry else f"changes by {entry['extra']}"
    return f"on {_routes(entry)}, the time at {where} {change}"


def _new_line(entry: Entry) -> str:
    first, *_, last = map(_stop, entry["stops"])
    return f"a new line {entry['name']} runs from {first} to {last} {_every(entry)}"


_SENTENCES: dict[str, Callable[[Entry], str]] = {
    "close_stop": lambda entry: f"vehicles no longer stop at {_stops(entry['stop'])}",
    "remove_trips": _removed_trips,
    "reroute": _rerouted,
    "extend": lambda e: (
        f"on {_routes(e)}, trips go on from {_stop(e['from'])} to {_stop(e['stops'][-1])}"
    ),
    "speed": _speed,
    "dwell": _dwell,
    "frequency": lambda e: f"on {_routes(e)}, there are {e['factor']} times as many trips",
    "headway": lambda entry: f"on {_routes(entry)}, trips leave {_every(entry)}",
    "remove_route": lambda entry: f"service ends on {_routes(entry)}",
    "add_line": _new_line,
}
