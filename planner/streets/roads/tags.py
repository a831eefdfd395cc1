"""What OpenStreetMap's tags say about bikes and cars. docs/cycling-and-driving.md lists these."""

from __future__ import annotations

import math
import re
from typing import NamedTuple

from planner.engine.streets.network import BACKWARD, BIKE, CAR, FOOT, FORWARD, both_ways
from planner.model.roads import Passage
from planner.streets import tag_values
from planner.streets.tags import (
    BRIDGE_PENALTY,
    CLOSED,
    DIRECTIONS,
    OBSTACLES,
    TUNNEL_PENALTY,
    Kind,
    NodeRule,
    Tags,
    WayRule,
    is_allowed,
    is_impassable,
    link_penalty,
)

# The access keys of each mode, the most specific first.
_KEYS = {
    CAR: ("motorcar", "motor_vehicle", "vehicle", "access"),
    BIKE: ("bicycle", "vehicle", "access"),
}
_LOCAL = {"destination", "customers"}
# Values that name who may drive there, and the usual value that each stands for.
_USERS = dict.fromkeys(("residents", "resident", "visitors"), "destination") | dict.fromkeys(
    ("bus", "psv", "taxi", "hov", "employees", "staff", "service"), "no"
)


class _Speeds(NamedTuple):
    usual: int  # km/h, without a `maxspeed`
    most: int


_CAR_SPEEDS = {
    "motorway": _Speeds(100, 120),
    "trunk": _Speeds(70, 105),
    "primary": _Speeds(55, 90),
    "secondary": _Speeds(48, 80),
    "tertiary": _Speeds(40, 70),
    "unclassified": _Speeds(30, 50),
    "residential": _Speeds(25, 30),
    "road": _Speeds(25, 30),
    "service": _Speeds(15, 20),
    "living_street": _Speeds(8, 15),
}
_OTHER_SPEEDS = _Speeds(10, 20)  # of a track or a path that is open to cars
SHARE_OF_LIMIT = 0.85
KMH_PER_MPH = tag_values.kmh("1 mph")
RAMP_SHARE, ROUNDABOUT_KMH = 0.6, 30
_IMPLIED_KMH = {
    "walk": 7,
    "living_street": 7,
    "bicycle_road": 30,
    "urban": 50,
    "rural": 90,
    "nsl_restricted": 48,
    "nsl_single": 96,
    "nsl_dual": 112,
    "trunk": 100,
    "motorway": 120,
}


class _Surface(NamedTuple):
    bike_percent: int
    car_kmh: int


_COBBLED, _LOOSE, _SOFT = _Surface(70, 30), _Surface(60, 25), _Surface(35, 10)
_SURFACES = {
    "surface": {
        **dict.fromkeys(("compacted", "fine_gravel"), _Surface(85, 50)),
        **dict.fromkeys(("sett", "cobblestone", "unhewn_cobblestone"), _COBBLED),
        **dict.fromkeys(("unpaved", "gravel", "pebblestone", "dirt", "earth", "ground"), _LOOSE),
        **dict.fromkeys(("grass", "sand", "mud", "rock", "woodchips"), _SOFT),
    },
    "tracktype": {"grade2": _Surface(85, 30), "grade3": _LOOSE, "grade4": _SOFT, "grade5": _SOFT},
    "smoothness": {"bad": _COBBLED}
    | dict.fromkeys(("very_bad", "horrible", "very_horrible"), _SOFT),
}
SHARED_PATH_PERCENT = 70  # among walkers
_FOR_WALKERS = {"footway", "pedestrian", "bridleway", "corridor"}
_RIDDEN = {*_CAR_SPEEDS.keys() - {"motorway"}, "track", "path", "cycleway"}
_CYCLEWAY_KEYS = ("cycleway", "cycleway:both", "cycleway:left", "cycleway:right")
CALM_KMH = 40.25  # 25 mph
_OPEN_BARRIERS = {
    *("no", "gate", "lift_gate", "swing_gate", "sliding_gate", "bump_gate", "entrance", "arch"),
    *("cattle_grid", "toll_booth", "border_control", "sally_port", "height_restrictor"),
}
MIN_CAR_METRES = 1.8  # of height and width


class RoadRule(NamedTuple):
    """See `Roads`."""

    access: int
    local_access: int
    forward_kmh: int
    backward_kmh: int
    bike_percent: int
    forward_stress: int
    backward_stress: int
    link_penalty: int


NO_ROAD = RoadRule(CLOSED, 0, 0, 0, 0, 0, 0, 0)


def road_rule(tags: Tags, on_foot: WayRule | None) -> RoadRule:
    """`on_foot` is the way's rule for walkers, and is None for a motorway."""
    highway = (tags.get("highway") or "").removesuffix("_link")
    if is_impassable(tags) or (on_foot and on_foot.kind == Kind.PLATFORM):
        return NO_ROAD
    car, bike = _car_access(tags, highway), _bike_access(tags, highway)
    may_push = on_foot and highway != "corridor" and tags.get("conveying") in (None, "no")
    pushed = on_foot.access & both_ways(FOOT) if on_foot and may_push else CLOSED
    if not (access := car | bike | pushed):
        return NO_ROAD
    surfaces = [known.get(tags.get(key) or "") for key, known in _SURFACES.items()]
    surface = min(filter(None, surfaces), default=_Surface(100, 255))
    is_shared = highway in _FOR_WALKERS and tags.get("bicycle") != "designated"
    speeds = (_car_kmh(tags, highway, side) if car else 0 for side in ("forward", "backward"))
    forward, backward = (min(kmh, surface.car_kmh) for kmh in speeds)
    return RoadRule(
        access,
        sum(mode for mode in _KEYS if _is_local(tags, mode)),
        forward,
        backward,
        min(surface.bike_percent, SHARED_PATH_PERCENT if is_shared else 100),
        traffic_stress(tags, highway, bool(car), "right"),
        traffic_stress(tags, highway, bool(car), "left"),
        _link_penalty(tags, highway),
    )


def _stated(tags: Tags, mode: int, suffix: str = "") -> str | None:
    """The most specific access value that has a meaning."""
    for key in _KEYS[mode]:
        if text := tags.get(key + suffix):
            value = ";".join(_USERS.get(one, one) for one in map(str.strip, text.split(";")))
            if is_allowed(value) is not None or value == "dismount":
                return value
    return None


def _is_local(tags: Tags, mode: int) -> bool:
    """Also for a list such as `destination;delivery`."""
    allowing = {value for value in (_stated(tags, mode) or "").split(";") if is_allowed(value)}
    return bool(allowing) and allowing <= _LOCAL


def _may_use(tags: Tags, mode: int, by_default: bool) -> bool:
    """A general `access=yes` does not open a footway to vehicles."""
    stated = _stated(tags, mode)
    if by_default:
        return stated is None or bool(is_allowed(stated))
    return bool(is_allowed(stated)) and any(tags.get(key) for key in _KEYS[mode][:-1])


def _car_access(tags: Tags, highway: str) -> int:
    is_open = highway in _CAR_SPEEDS and tags.get("service") != "emergency_access"
    if not _may_use(tags, CAR, is_open) or highway == "steps" or _is_too_tight(tags):
        return CLOSED
    stated = tags.get("oneway:motorcar") or tags.get("oneway:motor_vehicle")
    return both_ways(CAR) & _by_direction(tags, CAR, _oneway(tags, stated))


def _bike_access(tags: Tags, highway: str) -> int:
    is_open = highway in _RIDDEN and tags.get("motorroad") != "yes"
    is_open &= tags.get("sac_scale") in (None, "hiking")
    if not _may_use(tags, BIKE, is_open) or highway in ("steps", "elevator"):
        return CLOSED
    directions = _oneway(tags, tags.get("oneway:bicycle"))
    if not tags.get("oneway:bicycle") and _has_contraflow(tags):
        directions = FORWARD | BACKWARD
    return both_ways(BIKE) & _by_direction(tags, BIKE, directions)


def _is_too_tight(tags: Tags) -> bool:
    limits = (tag_values.metres(tags.get(key)) for key in ("maxheight", "maxwidth"))
    return any(0 < metres < MIN_CAR_METRES for metres in limits)


def _oneway(tags: Tags, for_mode: str | None) -> int:
    oneway = for_mode or tags.get("oneway")
    if oneway is None and (is_roundabout(tags) or tags.get("highway") == "motorway"):
        return FORWARD
    return CLOSED if oneway == "reversible" else DIRECTIONS.get(oneway or "", FORWARD | BACKWARD)


def is_roundabout(tags: Tags) -> bool:
    return tags.get("junction") in ("roundabout", "circular")


def _has_contraflow(tags: Tags) -> bool:
    against = "yes" if tags.get("oneway") == "-1" else "-1"
    return any(
        (tags.get(key) or "").startswith("opposite")
        or (
            tags.get(key) not in ("no", "separate") and tags.get(f"{key}:oneway") in (against, "no")
        )
        for key in _CYCLEWAY_KEYS
    )


def _by_direction(tags: Tags, mode: int, directions: int) -> int:
    """With tags such as `bicycle:backward`, of which only a bike's own opens a one-way street."""
    for suffix, bits in ((":forward", FORWARD), (":backward", BACKWARD)):
        if (stated := _stated(tags, mode, suffix)) and not is_allowed(stated):
            directions &= ~bits
        elif mode == BIKE and is_allowed(tags.get("bicycle" + suffix)):
            directions |= bits
    return directions


def speed_limit(text: str | None) -> float:
    """In km/h, also for values such as `DE:urban` and `DE:zone30`. NaN if it is not known."""
    if not text:
        return math.nan
    text = text.partition(";")[0]
    if (kmh := tag_values.kmh(text)) > 0:
        return kmh
    if zone := re.search(r"(?:zone:?|^[A-Z]{2}:)(\d{1,3})$", text):
        return int(zone[1]) * (KMH_PER_MPH if text.startswith(("GB:", "UK:")) else 1) or math.nan
    return _IMPLIED_KMH.get(text.rpartition(":")[2], math.nan)


def _limit(tags: Tags, side: str) -> float:
    keys = f"maxspeed:{side}", "maxspeed", "maxspeed:type", "zone:maxspeed", "source:maxspeed"
    for key in keys:
        if (text := tags.get(key)) and (kmh := speed_limit(text)) > 0:
            return kmh
    return math.nan


def _car_kmh(tags: Tags, highway: str, side: str) -> int:
    usual, most = _CAR_SPEEDS.get(highway, _OTHER_SPEEDS)
    share = RAMP_SHARE if (tags.get("highway") or "").endswith("_link") else 1
    limit = _limit(tags, side)
    kmh = min(SHARE_OF_LIMIT * limit, share * most) if limit > 0 else share * usual
    return max(round(min(kmh, ROUNDABOUT_KMH) if is_roundabout(tags) else kmh), 1)


def traffic_stress(tags: Tags, highway: str, has_cars: bool, side: str) -> int:
    """For riding along the way (`side` is "right") or against it ("left")."""
    if 1 <= (stated := tag_values.number(tags.get("lts"))) <= 4:
        return int(stated)
    is_quiet = highway in ("residential", "living_street", "service") or highway not in _CAR_SPEEDS
    beside = _cycleways(tags, side)
    if is_quiet or not has_cars or "track" in beside:
        return 1
    kmh, lanes = speed_limit(tags.get("maxspeed")), tag_values.number(tags.get("lanes"))
    is_calm = kmh <= CALM_KMH and not lanes > 3
    if highway in ("tertiary", "unclassified"):
        return 2 if "lane" in beside or is_calm or (lanes <= 3 and math.isnan(kmh)) else 3
    if "lane" in beside:
        return 2 if is_calm else 3
    return 4


def _cycleways(tags: Tags, side: str) -> set[str]:
    """The kinds that serve one direction. On a one-way street either side of the road may."""
    is_one_way = _oneway(tags, None) != FORWARD | BACKWARD
    other = "left" if side == "right" else "right"
    keys = ["cycleway", "cycleway:both", f"cycleway:{side}"]
    if is_one_way or tags.get(f"cycleway:{other}:oneway") == "no":
        keys.append(f"cycleway:{other}")
    is_contraflow = is_one_way and (side == "left") == (_oneway(tags, None) == FORWARD)
    values = (tags.get(key) or "" for key in keys)
    return {value.removeprefix("opposite_") if is_contraflow else value for value in values}


def _link_penalty(tags: Tags, highway: str) -> int:
    if highway == "motorway" or tags.get("motorroad") == "yes":
        return TUNNEL_PENALTY  # nobody gets into a car there
    return max(link_penalty(tags, Kind.ROAD), BRIDGE_PENALTY * (highway == "steps"))


def passage(tags: Tags, on_foot: NodeRule) -> int:
    """The flags of `Passage` for a node. Access tags count only on a barrier."""
    has_signals = "traffic_signals" in (tags.get("highway"), tags.get("crossing"))
    flags = Passage.SIGNALS if has_signals else Passage(0)
    barrier = tags.get("barrier")
    if not barrier:
        return flags
    is_open = barrier in _OPEN_BARRIERS and tags.get("locked") != "yes"
    is_open |= barrier == "kerb" and (
        # The kerbs of a crossing are beside the road, not across it.
        tags.get("kerb") in ("lowered", "flush", "no") or tags.get("highway") == "crossing"
    )
    if not _may_use(tags, CAR, is_open) or _is_too_tight(tags):
        flags |= Passage.NO_CAR
    may_push = on_foot.access != CLOSED and barrier not in OBSTACLES
    # A `foot=no` on a cycleway's bollard or a toll booth says nothing about bikes.
    is_only_for_walkers = tags.get("foot") == "no" and (is_open or barrier == "bollard")
    if not _may_use(tags, BIKE, may_push or is_only_for_walkers):
        flags |= Passage.DISMOUNT if may_push else Passage.NO_BIKE
    return flags | Passage.DISMOUNT if barrier == "cycle_barrier" else flags
