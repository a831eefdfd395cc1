"""The lists `best` and `distinct`, selected from journeys by their definitions."""

from typing import NamedTuple

AMPLE_SPARE, NOTABLE_WALK = 600, 100


class Ride(NamedTuple):
    vehicle: object
    board: int
    alight: int
    is_seated: bool


class Option(NamedTuple):
    departure: int
    arrival: int
    vehicles: int
    metres: int
    lines: tuple = ()
    rides: tuple = ()
    shortfall: int = 0  # by how much its changes are tight
    is_shortened: bool = False  # a double-back was removed

    @property
    def duration(self):
        return self.arrival - self.departure


def in_order(journeys, rules):
    if rules.arrive_by:
        return sorted(journeys, key=lambda j: (-j.departure, j.vehicles, j.arrival))
    return sorted(journeys, key=lambda j: (j.arrival, j.vehicles, -j.departure))


def unbeaten(journeys, rules):
    """Step 1 of `distinct`, or the Pareto set."""

    def beats(other, one):
        if other.departure < one.departure or other.arrival > one.arrival:
            return False
        if other.vehicles != one.vehicles:
            return other.vehicles < one.vehicles
        is_rival = rules.list == "best" or other.lines == one.lines
        return one.duration - other.duration > (0 if is_rival else rules.slack)

    def outline(journey):
        return Option(*journey[:3], 0, journey.lines)

    outlines = sorted(set(map(outline, journeys)), key=lambda j: (j.vehicles, j.duration))
    kept = {one for one in outlines if not any(beats(other, one) for other in outlines)}
    return [journey for journey in journeys if outline(journey) in kept]


def ties(journeys):
    """Step 2: by departure, arrival and vehicles, the journeys of which any one may be shown."""
    groups = {}
    for journey in sorted(journeys, key=lambda j: (j.metres, j.shortfall)):
        tied = groups.setdefault(journey[:3], [])
        if not tied or (tied[0].metres, tied[0].shortfall) == (journey.metres, journey.shortfall):
            tied.append(journey)
    return groups


def worth_their_changes(journeys, rules):
    """Step 3, on journeys in the list's order."""

    def is_worth_it(one):
        return not any(
            max(one.departure - other.departure, 0) + max(other.arrival - one.arrival, 0)
            < (one.vehicles - other.vehicles) * rules.change_cost
            for other in journeys
            if 1 <= other.vehicles < one.vehicles
        )

    return journeys[:1] + [journey for journey in journeys[1:] if is_worth_it(journey)]


def without_variants(journeys):
    """Step 4."""

    def is_variant(one, other):
        if not 1 <= other.vehicles <= one.vehicles:
            return False
        if other.departure < one.departure or other.arrival > one.arrival:
            return False
        shared = {ride.vehicle for ride in one.rides} & {ride.vehicle for ride in other.rides}
        extra = one.metres - other.metres
        return extra > NOTABLE_WALK or (bool(shared) and extra >= -NOTABLE_WALK)

    kept = []
    for journey in journeys:
        if not any(is_variant(journey, other) for other in kept):
            kept.append(journey)
    return kept


def without_double_backs(journey, rules):
    """Each way to show the journey, its changes taken in the order of the search."""
    changes = [i for i, ride in enumerate(journey.rides) if i and not ride.is_seated]
    ways = [journey]
    for i in reversed(changes) if rules.arrive_by else changes:
        ways = [moved for way in ways for moved in _with_change_moved(way, i, rules) or [way]]
    return ways


def _with_change_moved(journey, i, rules):
    before, after = journey.rides[i - 1 : i + 1]
    one, other = before.vehicle, after.vehicle
    via = rules.feed.platforms(rules.via) if rules.via else set()

    def change(alight, board):
        return rules.change(one.calls[alight].stop, other.calls[board].stop, one.trip, other.trip)

    moves = {}
    for alight in range(before.board + 1, before.alight + 1):
        for board in range(after.board, after.alight):
            leave, enter = one.calls[alight], other.calls[board]
            cut = [*one.calls[alight + 1 : before.alight + 1], *other.calls[after.board : board]]
            is_open = leave.alights and enter.boards
            is_open = is_open and rules.allows_stop(leave.stop) and rules.allows_stop(enter.stop)
            if len(cut) < 2 or not is_open or any(call.stop in via for call in cut):
                continue
            seconds, metres = change(alight, board) or (10**9, 0)
            together = rules.feed.station(leave.stop) == rules.feed.station(enter.stop)
            extra = metres - change(before.alight, after.board)[1]
            if leave.arrival + seconds <= enter.departure and (together or extra <= 0):
                pair = before._replace(alight=alight), after._replace(board=board)
                moved = journey._replace(
                    metres=journey.metres + extra,
                    rides=(*journey.rides[: i - 1], *pair, *journey.rides[i + 1 :]),
                    is_shortened=True,
                )
                moves.setdefault((-len(cut), metres), []).append(moved)
    return moves and moves[min(moves)]
