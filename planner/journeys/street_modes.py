"""The options for going by bike, by car or on foot. docs/cycling-and-driving.md defines them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any, Literal, NamedTuple, TypeAlias

from planner.arguments import Duration
from planner.engine.transit.access_egress import WALK
from planner.errors import QueryError
from planner.model.feed import Feed, StreetMap
from planner.options.declarations import Option, declarations
from planner.options.kinds import Choice, Count, Measure, Span, Switch
from planner.store.maps import street_map_of

BIKE, CAR, TRANSIT = "bike", "car", "transit"
STREET_MODES = (WALK, BIKE, CAR)
PARK_SECONDS = {BIKE: 60, CAR: 300}
LIMIT_OPTIONS = {BIKE: "max_bike", CAR: "max_drive"}

StreetMode: TypeAlias = Literal["walk", "bike", "car"]
MainMode: TypeAlias = Literal["transit", "walk", "bike", "car"]
END_CHOICE, MAIN_CHOICE = Choice(*STREET_MODES), Choice(TRANSIT, *STREET_MODES)
_RIDE = Span(1, 4 * 3600, needs_unit=True)


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class StreetOptions:
    """Bikes and cars. All of these need a feed with a street map."""

    by: Annotated[MainMode, Option(MAIN_CHOICE, "Go by transit, or all the way on streets.")] = (
        "transit"
    )
    access: Annotated[
        StreetMode | None, Option(END_CHOICE, "How to reach the first stop. By default on foot.")
    ] = None
    egress: Annotated[
        StreetMode | None, Option(END_CHOICE, "How to leave the last stop. By default on foot.")
    ] = None
    max_bike: Annotated[Duration, Option(_RIDE, "The longest bike ride to or from a stop.")] = "15m"
    max_drive: Annotated[Duration, Option(_RIDE, "The longest drive to or from a stop.")] = "30m"
    park_time: Annotated[
        Duration | None,
        Option(
            Span(0, 3600, needs_unit=True),
            "The time to park or fetch. By default 1m for a bike at a stop, and 5m for a car.",
        ),
    ] = None
    drop_off: Annotated[
        bool, Option(Switch(), "Be driven to or from any stop, and need no park-and-ride.")
    ] = False
    bike_stress: Annotated[
        int, Option(Count(1, 4), "The most traffic stress to cycle in: 1 suits children, 4 is any.")
    ] = 4
    bike_speed: Annotated[
        float, Option(Measure(5, 45, "km/h"), "Cycling speed on a good road.")
    ] = 15.0


class StreetModes(NamedTuple):
    """`StreetOptions` after checking. Durations are seconds."""

    by: str
    access: str
    egress: str
    max_bike: int
    max_drive: int
    park_time: int | None
    drop_off: bool
    bike_stress: int
    bike_speed: float
    takes_bike: bool

    def at_end(self, is_origin: bool) -> str:
        return self.access if is_origin else self.egress

    def limit(self, mode: str) -> int:
        return self.max_bike if mode == BIKE else self.max_drive

    def parking(self, mode: str) -> int:
        if self.park_time is not None:
            return self.park_time
        is_parked = self.by == TRANSIT and not (self.takes_bike if mode == BIKE else self.drop_off)
        return PARK_SECONDS[mode] if is_parked else 0

    def needs_car_park(self, is_origin: bool) -> bool:
        return self.at_end(is_origin) == CAR and not self.drop_off


_DEFAULTS = {name: one.checked(one.default) for name, one in declarations(StreetOptions).items()}


def street_modes(values: Mapping[str, Any], feed: Feed) -> StreetModes | None:
    """From the checked options. None if all have their defaults."""
    own = {name: values[name] for name in _DEFAULTS}
    is_taken = values["bikes"] and BIKE in (own["access"], own["egress"])
    for end in ("access", "egress"):
        own[end] = own[end] or (BIKE if is_taken else WALK)
    usual = _DEFAULTS | {"access": WALK, "egress": WALK}
    if own == usual:
        return None
    require_map(
        feed, next(name for name in own if values[name] not in (_DEFAULTS[name], usual[name]))
    )
    if own["by"] != TRANSIT and {own["access"], own["egress"]} != {WALK}:
        raise QueryError(
            f"`by={own['by']}` goes all the way on streets, and `access` and `egress` are for "
            "the ways to and from transit. Leave out one or the other."
        )
    return StreetModes(**own, takes_bike=is_taken)


def unused_options(modes: StreetModes) -> list[str]:
    """A sentence for each option that is given but has no effect."""
    ends = {modes.access, modes.egress}
    used = {modes.by, *ends}
    by_bike = BIKE in used, "`by=bike`, `access=bike` or `egress=bike`"
    car_at_end = CAR in ends, "`access=car` or `egress=car`"
    needs = {
        "bike_stress": by_bike,
        "bike_speed": by_bike,
        "max_bike": (BIKE in ends, "`access=bike` or `egress=bike`"),
        "max_drive": car_at_end,
        "drop_off": car_at_end,
        "park_time": (bool(used & {BIKE, CAR}), "a bike or a car in `by`, `access` or `egress`"),
    }
    return [
        f"`{name}` needs {need}."
        for name, (is_met, need) in needs.items()
        if not is_met and getattr(modes, name) != _DEFAULTS[name]
    ]


def require_map(feed: Feed, option: str) -> StreetMap:
    if street_map := street_map_of(feed):
        return street_map
    raise QueryError(
        f"`{option}` needs a street map, and this feed has none. Import it with an OpenStreetMap "
        "extract of its area: planner import FEED --streets FILE.osm.pbf"
    )
