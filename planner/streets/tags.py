"""What OpenStreetMap's tags say about walking. docs/streets.md lists these rules for users."""

from __future__ import annotations

from enum import IntEnum
from typing import NamedTuple, Protocol

from planner.engine.streets.network import BACKWARD, FOOT, FORWARD, WHEELCHAIR, both_ways
from planner.engine.structures.buffers import NEVER
from planner.streets import tag_values, wheelchair

# Only objects with one of these keys are read.
WAY_KEYS = ("highway", "railway", "public_transport", "man_made")
_PASSAGE_KEYS = ("barrier", "door", "entrance", "exit", "ford", "disused:highway")
NODE_KEYS = (
    *_PASSAGE_KEYS,
    *("highway", "kerb", "kerb:height", "access", "foot", "locked", "wheelchair", "step_count"),
)

CLOSED, ON_FOOT, OPEN = 0, both_ways(FOOT), both_ways(FOOT | WHEELCHAIR)  # values of access

# Link penalties in centimetres. A position is on the ground, unless no way there is near.
BRIDGE_PENALTY, TUNNEL_PENALTY = 2_000, 30_000
FAST_KMH = 80
MAX_ROAD_SLOPE = 0.15  # higher than for a path, as a road is often the only way to a house

_ALLOWED = {"yes", "designated", "permissive", "destination", "official", "public", "customers"}
_FORBIDDEN = {
    *("no", "private", "use_sidepath", "military", "permit", "delivery", "emergency"),
    *("agricultural", "forestry", "restricted"),
}
_PATHS = {"footway", "path", "pedestrian", "steps", "cycleway", "bridleway", "corridor", "elevator"}
_ROADS = {
    *("living_street", "residential", "service", "unclassified", "track", "road"),
    *("trunk", "primary", "secondary", "tertiary"),
}
_BUS_ROADS = {"busway", "bus_guideway"}
_MOTOR_ROADS = {"motorway", *_BUS_ROADS}
_CLIMBS = {
    *("demanding_mountain_hiking", "alpine_hiking"),
    *("demanding_alpine_hiking", "difficult_alpine_hiking"),
}
_ROUGH = {
    "smoothness": {"very_bad", "horrible", "very_horrible", "impassable"},
    "surface": {"sand", "mud", "rock", "scree", "stepping_stones"},
    "tracktype": {"grade5"},
    "sac_scale": {"mountain_hiking", *_CLIMBS},
    "ford": {"yes", "stepping_stones"},
}
_WALLS = {
    *("wall", "fence", "hedge", "retaining_wall", "city_wall"),
    *("guard_rail", "handrail", "ditch"),
}
OBSTACLES = {
    *("stile", "horse_stile", "turnstile", "full-height_turnstile", "kissing_gate"),
    *("step", "log", "debris"),
}
# The tags of a shop or a stop that lies on a way are about that place, and not about the way.
_PLACE_KEYS = ("amenity", "shop", "tourism", "leisure", "office", "public_transport", "railway")
DIRECTIONS = {
    **dict.fromkeys(("yes", "true", "1", "forward"), FORWARD),
    **dict.fromkeys(("-1", "reverse", "backward"), BACKWARD),
}


class Tags(Protocol):
    def get(self, key: str, /) -> str | None: ...


class Kind(IntEnum):
    ROAD = 0
    PATH = 1
    PLATFORM = 2  # or a pier
    ADDED = 3  # not in the map: a line across a square, or the passage through a barrier


class WayRule(NamedTuple):
    access: int  # as in `Streets`
    kind: Kind
    link_penalty: int


class NodeRule(NamedTuple):
    access: int
    is_crossing: bool  # it holds for the path that crosses a road, and not along the road


def way_rule(tags: Tags) -> WayRule | None:
    """For a way, or for the relation of a square. None if it is no street, path or platform."""
    highway = (tags.get("highway") or "").removesuffix("_link")
    kind = _kind(tags, highway)
    if kind is None:
        return None
    if not _may_walk(tags, highway, kind):
        # A closed street is kept, as it shows that the land at its two ends is joined.
        return None if highway in _MOTOR_ROADS else WayRule(CLOSED, kind, NEVER)
    access = ON_FOOT if _bars_wheelchair(tags, _has_obstacle(tags, highway, kind)) else OPEN
    access &= _directions(tags, highway)
    return WayRule(access, kind, link_penalty(tags, kind) if access else NEVER)


def is_area(tags: Tags, rule: WayRule) -> bool:
    """Whether a closed way is the outline of a surface, and not a way that runs in a loop."""
    area = tags.get("area")
    is_surface = area == "yes" or (area != "no" and rule.kind == Kind.PLATFORM)
    return is_surface and rule.access != CLOSED


def node_rule(tags: Tags) -> NodeRule:
    """Who can pass a node of a way."""
    highway = tags.get("highway")
    is_crossing = highway in ("crossing", "traffic_signals")
    is_crossing |= (tags.get("railway") or "").endswith("crossing")
    if not is_crossing and _is_place(tags):
        return NodeRule(OPEN, False)
    may_pass = _foot_access(tags)
    if may_pass is False or (may_pass is None and _is_shut(tags)):
        return NodeRule(CLOSED, is_crossing)
    is_obstacle = (
        tags.get("barrier") in OBSTACLES
        or tags.get("door") == "revolving"
        or tags.get("ford") in _ROUGH["ford"]
        or ((highway in ("steps", "ladder") or _has_step_count(tags)) and not _has_ramp(tags))
        or _has_high_kerb(tags)
    )
    return NodeRule(ON_FOOT if _bars_wheelchair(tags, is_obstacle) else OPEN, is_crossing)


def _kind(tags: Tags, highway: str) -> Kind | None:
    if highway in _PATHS:
        return Kind.PATH
    if highway in _ROADS or highway in _MOTOR_ROADS:
        return Kind.ROAD
    is_platform = "platform" in (highway, tags.get("railway"), tags.get("public_transport"))
    is_in_use = highway not in ("construction", "proposed") and not _is_disused(tags)
    is_platform |= tags.get("man_made") == "pier"
    return Kind.PLATFORM if is_platform and is_in_use else None


def is_impassable(tags: Tags) -> bool:
    return tags.get("impassable") == "yes" or tags.get("status") == "impassable"


def is_motor_road(tags: Tags) -> bool:
    return (tags.get("highway") or "").removesuffix("_link") in _MOTOR_ROADS


def _may_walk(tags: Tags, highway: str, kind: Kind) -> bool:
    if is_impassable(tags):
        return False
    if kind == Kind.PATH and (tags.get("sac_scale") in _CLIMBS or tags.get("via_ferrata_scale")):
        return False
    if highway == "elevator" and _is_disused(tags):
        return False
    if (on_foot := is_allowed(tags.get("foot"))) is not None:
        return on_foot
    access = tags.get("access")
    if is_allowed(access) is False:
        # On a road for buses, access=no is about the carriageway.
        is_for_buses = highway in _BUS_ROADS or is_allowed(tags.get("bus") or tags.get("psv"))
        return bool(access == "no" and is_for_buses and _has_sidewalk(tags))
    return kind != Kind.ROAD or _is_safe(tags, highway)


def _is_safe(tags: Tags, highway: str) -> bool:
    """Whether one can walk along a road that has no `foot` tag."""
    has_sidewalk = _has_sidewalk(tags)
    if has_sidewalk:
        return True
    if highway in _MOTOR_ROADS or tags.get("motorroad") == "yes":
        return False
    is_fast = tag_values.kmh(tags.get("maxspeed")) >= FAST_KMH or tags.get("expressway") == "yes"
    if _is_tunnel(tags):
        return not (
            is_fast or highway == "trunk" or (highway == "primary" and has_sidewalk is False)
        )
    return not (highway == "trunk" and is_fast and has_sidewalk is False)


def _has_sidewalk(tags: Tags) -> bool | None:
    """None if the tags do not say, or if the sidewalk is mapped as a way of its own."""
    general, both = tags.get("sidewalk"), tags.get("sidewalk:both")
    sides = {tags.get(key) or both or general for key in ("sidewalk:left", "sidewalk:right")}
    if sides & {"yes", "both", "left", "right"}:
        return True
    return False if sides <= {"no", "none"} else None


def is_allowed(value: str | None) -> bool | None:
    """The meaning of an access value, or of a list of them. None if it has none."""
    if value is None:
        return None
    values = {part.strip() for part in value.split(";")}
    return bool(values & _ALLOWED) if values & (_ALLOWED | _FORBIDDEN) else None


def _foot_access(tags: Tags) -> bool | None:
    on_foot = is_allowed(tags.get("foot"))
    return is_allowed(tags.get("access")) if on_foot is None else on_foot


def _directions(tags: Tags, highway: str) -> int:
    """A plain `oneway` is for vehicles, and binds walkers only on a way that has no vehicles."""
    oneway = tags.get("oneway:foot")
    if oneway is None and highway in ("steps", "footway", "corridor"):
        oneway = tags.get("conveying")
        if oneway not in DIRECTIONS or oneway == "yes":
            oneway = None if is_allowed(tags.get("bicycle")) else tags.get("oneway")
    allowed = DIRECTIONS.get(oneway or "", FORWARD | BACKWARD)
    if is_allowed(tags.get("foot:forward")) is False:
        allowed &= BACKWARD
    if is_allowed(tags.get("foot:backward")) is False:
        allowed &= FORWARD
    return allowed


def link_penalty(tags: Tags, kind: Kind) -> int:
    is_below = tags.get("location") == "underground" or tag_values.number(tags.get("level")) < 0
    if is_below or _is_tunnel(tags):
        return TUNNEL_PENALTY
    is_off_ground = tags.get("bridge") not in (None, "no") or (
        abs(tag_values.number(tags.get("layer"))) > 0
    )
    return BRIDGE_PENALTY if is_off_ground and kind != Kind.PLATFORM else 0


def _is_tunnel(tags: Tags) -> bool:
    return tags.get("tunnel") not in (None, "no", "building_passage")


def _is_disused(tags: Tags) -> bool:
    return "yes" in (tags.get("disused"), tags.get("abandoned"))


def _is_place(tags: Tags) -> bool:
    is_passage = (
        any(map(tags.get, _PASSAGE_KEYS))
        or tags.get("highway") == "elevator"
        or (tags.get("railway") or tags.get("amenity") or "").endswith("_entrance")
    )
    return not is_passage and (tags.get("highway") == "bus_stop" or any(map(tags.get, _PLACE_KEYS)))


def _is_shut(tags: Tags) -> bool:
    """Whether a node without access tags is closed."""
    return (
        tags.get("barrier") in _WALLS
        or tags.get("locked") == "yes"
        or "emergency" in (tags.get("entrance"), tags.get("exit"))
        or tags.get("disused:highway") == "elevator"
        or (tags.get("highway") == "elevator" and _is_disused(tags))
    )


def _has_obstacle(tags: Tags, highway: str, kind: Kind) -> bool:
    if (highway == "steps" or _has_step_count(tags)) and not _has_ramp(tags):
        return True
    max_slope = MAX_ROAD_SLOPE if kind == Kind.ROAD else wheelchair.MAX_SLOPE
    return tags.get("wheelchair") != "limited" and (
        any(tags.get(key) in values for key, values in _ROUGH.items())
        or tag_values.slope(tags.get("incline")) > max_slope
        # Only a crossing passes over its kerbs; another way runs beside them.
        or ("crossing" in (tags.get("footway"), tags.get("path")) and _has_high_kerb(tags))
    )


def _has_step_count(tags: Tags) -> bool:
    return tag_values.number(tags.get("step_count")) > 0


def _has_ramp(tags: Tags) -> bool:
    return tags.get("ramp:wheelchair") == "yes"


def _has_high_kerb(tags: Tags) -> bool:
    kerb = tags.get("kerb")
    height = tags.get("kerb:height") or (
        tags.get("height") if tags.get("barrier") == "kerb" else kerb
    )
    if (metres := tag_values.metres(height or kerb)) >= 0:
        return metres > wheelchair.MAX_KERB_METRES
    return kerb in ("raised", "rolled", "regular", "normal")


def _bars_wheelchair(tags: Tags, has_obstacle: bool) -> bool:
    """The `wheelchair` tag overrides what other tags suggest."""
    stated = tags.get("wheelchair")
    if stated in ("no", "yes", "designated"):
        return stated == "no"
    width = tags.get("maxwidth:physical") or tags.get("door:width") or tags.get("width")
    return has_obstacle or 0 < tag_values.metres(width) < wheelchair.MIN_WIDTH_METRES
