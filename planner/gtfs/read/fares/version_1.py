"""Reading fare_attributes.txt and fare_rules.txt, and the GTFS+ file fare_rider_categories.txt."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from difflib import get_close_matches
from typing import NamedTuple

import numpy as np

from planner.engine.arrays import Array, IntArray, first_of, ints, offsets
from planner.gtfs.read.fares.products import (
    Offer,
    products_of,
    read_amounts,
    read_media,
    read_riders,
    with_currencies,
)
from planner.gtfs.read.fares.source import FareSource, numbered, unknown_ids
from planner.gtfs.read.fields import SKIPPED, index_of, with_known_ids, with_unique_id
from planner.model.fares import ANY, Fares, ZoneRules
from planner.tables.table import Table
from planner.tables.values import INVALID, whole_number

# The columns of an array of rules. The first holds the route until scopes are known.
_SCOPE, _ORIGIN, _DESTINATION, _PRODUCT, _ZONE_SET = range(5)
_UNKNOWN = -2  # a route or a zone that the feed lacks

_CONDITIONS = "route_id", "origin_id", "destination_id", "contains_id"


class _Attributes(NamedTuple):
    table: Table  # by product
    ids: dict[str, int]  # SKIPPED for a broken row
    offers: list[Offer]


def read_version_1(source: FareSource) -> Fares:
    agency_ids, route_agency = _agencies(source)
    attributes = _read_attributes(source.read("fare_attributes"), agency_ids)
    zone_ids, stop_zone = _zones(source)
    rules, zone_sets = _read_rules(source, attributes, zone_ids)
    route_class, class_agency = _route_classes(rules, route_agency)
    fare_agency = attributes.table["agency_id"].looked_up(agency_ids)
    agency_scope = np.where(fare_agency < 0, ANY, len(class_agency) + fare_agency)
    # A rule that names a route holds on it, whichever agency its fare names.
    route = rules[:, _SCOPE]
    rules[:, _SCOPE] = np.where(route >= 0, route_class[route], agency_scope[rules[:, _PRODUCT]])
    scope, origin, destination, product, zone_set = map(ints, np.unique(rules, axis=0).T)
    zone_rules = ZoneRules(
        stop_zone=stop_zone,
        class_agency=len(class_agency) + class_agency,
        transfers=attributes.table["transfers"].parsed(whole_number),
        duration=attributes.table["transfer_duration"].parsed(whole_number),
        scope=scope,
        origin=origin,
        destination=destination,
        product=product,
        zone_set=zone_set,
        first_zone=offsets([len(zones) for zones in zone_sets]),
        zones=ints([zone for zones in zone_sets for zone in sorted(zones)]),
    )
    nothing = Table.empty("", source.files.findings)
    has_concessions = source.has("fare_rider_categories")
    riders, rider_ids = read_riders(source.read("rider_categories") if has_concessions else nothing)
    offers = attributes.offers + _read_concessions(source, attributes, rider_ids)
    products = products_of(offers, len(attributes.offers))
    return Fares(source.prefix, route_class, riders, read_media(nothing)[0], products, zone_rules)


def _agencies(source: FareSource) -> tuple[dict[str, int], IntArray]:
    """Their numbers, and each route's: -1 if it is another feed's. A lone agency needs no id."""
    is_own, ids = source.own_routes(), list(source.network.routes.agency_id)
    index = numbered(text for text, own in zip(ids, is_own, strict=True) if own)
    return index, ints(np.where(is_own, [index.get(text, len(index)) for text in ids], -1))


def _zones(source: FareSource) -> tuple[dict[str, int], IntArray]:
    """Their numbers, and each stop's. A platform without a zone has its station's."""
    given = source.by_stop("zone_id")
    index = numbered(given)
    zone = ints([index.get(text, -1) for text in given])
    return index, ints(np.where(zone < 0, zone[source.network.stops.station], zone))


def _read_attributes(table: Table, agency_ids: Mapping[str, int]) -> _Attributes:
    skipped = dict.fromkeys(numbered(table["fare_id"].distinct), SKIPPED)
    table = with_currencies(with_unique_id(table, "fare_id"), "currency_type")
    for name in ("transfers", "transfer_duration"):
        is_wrong = table[name].parsed(whole_number) == INVALID
        table = table.without(is_wrong, f"{name} is not blank or a whole number from 0", name)
    if len(agency_ids) > 1:
        is_unknown = (table["agency_id"].looked_up(agency_ids) < 0) & ~table["agency_id"].is_blank()
        table = table.without(is_unknown, "no route has this agency_id", "agency_id")
    currencies = [code.upper() for code in table["currency_type"].texts()]
    amounts, is_valid = read_amounts(table, "price", currencies)
    ids = table["fare_id"].texts()
    offers = [
        Offer(product, ids[row], "", ANY, ANY, int(amounts[row]), currencies[row])
        for product, row in enumerate(np.flatnonzero(is_valid))
    ]
    table = table.where(is_valid)
    return _Attributes(table, skipped | index_of(table, "fare_id"), offers)


def _read_concessions(
    source: FareSource, attributes: _Attributes, rider_ids: Mapping[str, int]
) -> list[Offer]:
    table = source.read("fare_rider_categories")
    table = with_known_ids(table, "fare_id", attributes.ids, "fare_attributes.txt")
    table = with_known_ids(table, "rider_category_id", rider_ids, "rider_categories.txt")
    table = table.with_unique("fare_id", "rider_category_id")
    full = [attributes.offers[product] for product in table["fare_id"].looked_up(attributes.ids)]
    amounts, is_valid = read_amounts(table, "price", [offer.currency for offer in full])
    riders = table["rider_category_id"].looked_up(rider_ids)
    return [
        full[row]._replace(rider=int(riders[row]), amount=int(amounts[row]))
        for row in np.flatnonzero(is_valid)
    ]


def _read_rules(
    source: FareSource, attributes: _Attributes, zone_ids: Mapping[str, int]
) -> tuple[IntArray, list[frozenset[int]]]:
    """[rule, column], and the zone sets. A fare that has no row, not even a broken one, has one."""
    table = source.read("fare_rules")
    stray_ids = set(table["fare_id"].texts()) - attributes.ids.keys()
    table = with_known_ids(table, "fare_id", attributes.ids, "fare_attributes.txt")

    def numbers(name: str, index: Mapping[str, int], file: str) -> IntArray:
        is_unknown = unknown_ids(table, name, index, file)
        return ints(np.where(is_unknown, _UNKNOWN, table[name].looked_up(index)))

    route = numbers("route_id", source.network.route_ids, "routes.txt")
    origin, destination, contains = (
        numbers(name, zone_ids, "the zone_id of stops.txt")
        for name in ("origin_id", "destination_id", "contains_id")
    )
    product = table["fare_id"].looked_up(attributes.ids)
    if len(table) and len(attributes.offers) > 1 and not table.columns.keys() & _CONDITIONS:
        problem = f"it has none of the columns {', '.join(_CONDITIONS)}, so its fares cover no ride"
        table.report("skipped", np.ones(len(table), dtype=bool), problem, "fare_id")
        route[:] = _UNKNOWN
    rules, zone_sets = _with_zone_sets(np.stack((route, origin, destination, product), 1), contains)
    unrestricted = np.setdiff1d(np.arange(len(attributes.offers)), product)
    if stray_ids and len(product):
        unrestricted = _without_mistyped(source.prefix, attributes, unrestricted, stray_ids)
    everywhere = np.full((len(unrestricted), 5), ANY)
    everywhere[:, _PRODUCT] = unrestricted
    return ints(np.vstack((rules[(rules != _UNKNOWN).all(axis=1)], everywhere))), zone_sets


def _without_mistyped(
    prefix: str, attributes: _Attributes, unrestricted: Array, stray_ids: set[str]
) -> Array:
    """A fare with no rule covers every ride, which is wrong if its rule has mistyped its id."""
    ids, stray = attributes.table["fare_id"].texts(), [_plain(one, prefix) for one in stray_ids]
    is_meant = np.array(
        [bool(get_close_matches(_plain(ids[fare], prefix), stray)) for fare in unrestricted], bool
    )
    problem = "a rule seems to mistype its id, so it covers no ride"
    attributes.table.report("skipped", ints(unrestricted[is_meant]), problem, "fare_id")
    problem = "it has no rule, so it covers every ride; was a rule of an unknown fare meant for it?"
    attributes.table.report("repaired", ints(unrestricted[~is_meant]), problem, "fare_id")
    return ints(unrestricted[~is_meant])


def _plain(fare_id: str, prefix: str) -> str:
    return fare_id.removeprefix(prefix).casefold()


def _with_zone_sets(rows: IntArray, contains: IntArray) -> tuple[IntArray, list[frozenset[int]]]:
    """Rows that differ only in contains_id are one rule, which needs all their zones.

    A fare's rows that have nothing but a contains_id add their zones to its rules that list none.
    """
    listed: dict[tuple[int, ...], set[int]] = defaultdict(set)
    for row in np.flatnonzero(contains != ANY):
        listed[tuple(rows[row].tolist())].add(int(contains[row]))
    if not listed:
        return ints(np.column_stack((rows, np.full(len(rows), ANY)))), []
    keys = dict.fromkeys(map(tuple, rows.tolist()))
    narrowed = {key[_PRODUCT] for key in keys if key not in listed}
    sets: dict[frozenset[int], int] = {}
    rules = []
    for key in keys:
        general = (ANY, ANY, ANY, key[_PRODUCT])
        zones = frozenset(listed.get(key) or listed.get(general) or ())
        if not (key == general and key in listed and key[_PRODUCT] in narrowed):
            rules.append((*key, sets.setdefault(zones, len(sets)) if zones else ANY))
    return ints(rules).reshape(-1, 5), list(sets)


def _route_classes(rules: IntArray, route_agency: IntArray) -> tuple[IntArray, IntArray]:
    """By route, its class; and by class, its agency."""
    own = np.unique(rules[rules[:, _SCOPE] >= 0], axis=0)
    first = first_of(own[:, _SCOPE], len(route_agency))
    classes: dict[tuple[int, bytes], int] = {}
    route_class = np.full(len(route_agency), -1, dtype=np.int32)
    for route in np.flatnonzero(route_agency >= 0):
        key = int(route_agency[route]), own[first[route] : first[route + 1], _ORIGIN:].tobytes()
        route_class[route] = classes.setdefault(key, len(classes))
    return route_class, ints([agency for agency, _ in classes])
