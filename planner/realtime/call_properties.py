"""Changes to a call other than its times: its platform, headsign, pickup and drop-off."""

from __future__ import annotations

from collections import Counter

from planner.engine.transit.flags import ALIGHT, BOARD
from planner.model import call_notes
from planner.model.feed import PLATFORM
from planner.realtime.id_resolver import IdResolver
from planner.realtime.message import ANY, StopTimeProperties
from planner.realtime.runs import NONE, CallNotes, Run

NOT_AVAILABLE, PHONE_AGENCY, TELL_DRIVER = 1, 2, 3  # pickup_type and drop_off_type
NOTES = {
    BOARD: {PHONE_AGENCY: call_notes.PHONE_TO_BOARD, TELL_DRIVER: call_notes.TELL_DRIVER_TO_BOARD},
    ALIGHT: {
        PHONE_AGENCY: call_notes.PHONE_TO_ALIGHT,
        TELL_DRIVER: call_notes.TELL_DRIVER_TO_ALIGHT,
    },
}


def apply_properties(
    resolver: IdResolver, run: Run, call: int, properties: StopTimeProperties, ignored: Counter[str]
) -> None:
    if properties.assigned_stop_id:
        stop = resolver.stop(properties.assigned_stop_id)
        if stop == NONE or resolver.schedule.feed.stops.kind[stop] != PLATFORM:
            ignored["assignments to unknown platforms"] += 1
        else:
            move_call(run, call, stop)
    if properties.headsign:
        run.headsigns[call] = properties.headsign
    for flag, kind in ((BOARD, properties.pickup_type), (ALIGHT, properties.drop_off_type)):
        if kind != ANY:
            _set_type(run, call, flag, kind)


def move_call(run: Run, call: int, stop: int) -> None:
    """Change the platform of a call."""
    planned = run.planned_stops.pop(call, run.stops[call])
    run.stops[call] = stop
    if stop != planned:
        run.planned_stops[call] = planned


def _set_type(run: Run, call: int, flag: int, kind: int) -> None:
    """Replace pickup_type if `flag` is BOARD, or drop_off_type if it is ALIGHT."""
    if kind != NOT_AVAILABLE:
        run.flags[call] |= flag
    elif run.flags[call] & flag:
        run.flags[call] &= ~flag
        if not run.is_rerouted:
            run.withdrawn[call] = run.withdrawn.get(call, 0) | flag
    cleared, added = run.notes.get(call, (0, 0))
    run.notes[call] = CallNotes(
        cleared | sum(NOTES[flag].values()), added | NOTES[flag].get(kind, 0)
    )
