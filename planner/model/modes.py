"""Modes of transport, from basic and extended route types."""

MODES = (
    "tram",
    "subway",
    "rail",
    "bus",
    "ferry",
    "cable_tram",
    "aerial_lift",
    "funicular",
    "trolleybus",
    "monorail",
    "air",
    "other",
)
ALIASES = {
    "light_rail": "tram",
    "streetcar": "tram",
    "metro": "subway",
    "train": "rail",
    "coach": "bus",
    "boat": "ferry",
    "gondola": "aerial_lift",
}

_BY_TYPE = dict(enumerate(MODES[:8])) | {
    11: "trolleybus",
    12: "monorail",
    405: "monorail",
    1701: "cable_tram",
}
_BY_HUNDRED = {
    1: "rail",
    2: "bus",
    3: "rail",
    4: "subway",
    5: "subway",
    6: "subway",
    7: "bus",
    8: "trolleybus",
    9: "tram",
    10: "ferry",
    11: "air",
    12: "ferry",
    13: "aerial_lift",
    14: "funicular",
    15: "bus",
    16: "other",
    17: "other",
}


def mode_of(route_type: int) -> str | None:
    return _BY_TYPE.get(route_type) or _BY_HUNDRED.get(route_type // 100)


def route_type_of(mode: str) -> int:
    return next(code for code in (*_BY_TYPE, 1100, 1700) if mode_of(code) == mode)
