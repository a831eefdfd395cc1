"""Which OpenStreetMap objects are drawn, as what, and from which zoom."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

POINT, LINE, AREA = range(3)  # as shapely numbers dimensions


class Style(NamedTuple):
    layer: str
    kind: str
    dimension: int
    zoom: int  # from which it is drawn; a small area appears later
    tags: str = ""  # each a key and its values


# In drawing order. A shape stores its position here, so a change needs a new `FORMAT`.
STYLES = (
    Style("water", "sea", AREA, 0),
    Style("green", "forest", AREA, 7, "landuse=forest natural=wood,scrub,heath"),
    Style("green", "grass", AREA, 11, "landuse=grass,meadow,allotments,cemetery natural=grassland"),
    Style("green", "sand", AREA, 9, "natural=beach,sand,dune"),
    Style(
        "green",
        "park",
        AREA,
        9,
        "leisure=park,garden,common,golf_course,pitch,playground,recreation_ground "
        "landuse=recreation_ground,village_green",
    ),
    Style(
        "water", "water", AREA, 0, "natural=water waterway=riverbank,dock landuse=reservoir,basin"
    ),
    Style("waterway", "coast", LINE, 0, "natural=coastline"),
    Style("waterway", "stream", LINE, 13, "waterway=stream"),
    Style("waterway", "river", LINE, 8, "waterway=river,canal,tidal_channel"),
    Style("street", "path", LINE, 14, "highway=path,footway,bridleway man_made=pier"),
    Style("street", "steps", LINE, 15, "highway=steps"),
    Style("street", "cycleway", LINE, 14, "highway=cycleway"),
    Style("street", "track", LINE, 14, "highway=track"),
    Style("street", "service", LINE, 14, "highway=service,busway,bus_guideway"),
    Style("street", "pedestrian", LINE, 13, "highway=pedestrian"),
    Style("street", "minor", LINE, 12, "highway=residential,unclassified,living_street,road"),
    Style("street", "tertiary", LINE, 11, "highway=tertiary,tertiary_link"),
    Style("street", "secondary", LINE, 9, "highway=secondary,secondary_link"),
    Style("street", "primary", LINE, 7, "highway=primary,primary_link,trunk,trunk_link"),
    Style("street", "motorway", LINE, 5, "highway=motorway,motorway_link"),
    Style("railway", "tram", LINE, 12, "railway=tram,light_rail,subway,monorail,funicular"),
    Style("railway", "rail", LINE, 8, "railway=rail,narrow_gauge"),
    Style("label", "city", POINT, 4),
    Style("label", "town", POINT, 8),
    Style("label", "village", POINT, 11),
    Style("label", "district", POINT, 12),
    Style("label", "neighbourhood", POINT, 14),
    Style("label", "place", POINT, 15),
)
STYLE_OF_KIND = {style.kind: number for number, style in enumerate(STYLES)}
SEA, COAST = STYLE_OF_KIND["sea"], STYLE_OF_KIND["coast"]
DETAIL_ZOOM = 16  # for sidings, driveways and pavements

_BY_TAG = {
    (key, value): number
    for number, style in enumerate(STYLES)
    for key, _, values in (tag.partition("=") for tag in style.tags.split())
    for value in values.split(",")
}
DRAWN_KEYS = tuple(dict.fromkeys(key for key, _ in _BY_TAG))


def style_of(tags: Mapping[str, str]) -> int | None:
    """The one that is drawn on top, if the tags have several."""
    found = [_BY_TAG[tag] for tag in tags.items() if tag in _BY_TAG]
    if not found:
        return None
    style = STYLES[max(found)]
    is_underground = tags.get("tunnel", "no") != "no" or tags.get("location") == "underground"
    is_hidden = (is_underground and style.layer != "street") or tags.get("indoor", "no") != "no"
    return None if is_hidden else max(found)


def lowest_zoom(style: int, tags: Mapping[str, str]) -> int:
    is_siding = STYLES[style].layer == "railway" and "service" in tags
    is_detail = tags.get("service") in ("driveway", "parking_aisle")
    is_detail |= tags.get("footway") in ("sidewalk", "crossing")
    return DETAIL_ZOOM if is_siding or is_detail else STYLES[style].zoom
