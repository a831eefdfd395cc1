"""Reading the rules of version 2: networks, areas, timeframes, legs, joins and transfers.

A blank in a rule means "those that no other rule names". So a broken rule is kept, with no effect
of its own: without it, a rule with a blank would price what it names.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from planner.engine.arrays import IntArray, Mask, ints, offsets
from planner.gtfs.read.fares.products import read_catalogue
from planner.gtfs.read.fares.source import FareSource, numbered, unknown_ids
from planner.gtfs.read.fields import SKIPPED, with_known_ids
from planner.model.fares import (
    AB,
    ANY,
    AreaRules,
    Fares,
    FareTransferRules,
    JoinRules,
    LegRules,
    Timeframes,
)
from planner.model.service_days import DAY
from planner.tables.table import Table
from planner.tables.values import BLANK, INVALID, clock_seconds, whole_number

_NETWORK_FILES = "routes.txt or networks.txt"
# duration_limit_type
_DEPARTURE_TO_ARRIVAL, _DEPARTURE_TO_DEPARTURE, _ARRIVAL_TO_DEPARTURE, _ARRIVAL_TO_ARRIVAL = range(
    4
)


def read_version_2(source: FareSource, leg_table: Table) -> Fares:
    catalogue = read_catalogue(source)
    network_ids, route_class = _read_networks(source)
    area_ids, stop_areas, area_sets = _read_areas(source)
    timeframe_ids, timeframes = _read_timeframes(source)
    group_ids = numbered(leg_table["leg_group_id"].distinct)

    def numbers(name: str, index: Mapping[str, int], file: str) -> IntArray:
        return _references(leg_table, name, index, file)

    product, priority = _leg_products(leg_table, catalogue.product_ids)
    legs = LegRules(
        group=leg_table["leg_group_id"].looked_up(group_ids),
        network=numbers("network_id", network_ids, _NETWORK_FILES),
        from_area=numbers("from_area_id", area_ids, "areas.txt"),
        to_area=numbers("to_area_id", area_ids, "areas.txt"),
        from_timeframe=numbers("from_timeframe_group_id", timeframe_ids, "timeframes.txt"),
        to_timeframe=numbers("to_timeframe_group_id", timeframe_ids, "timeframes.txt"),
        product=product,
        priority=priority,
        has_priority="rule_priority" in leg_table.columns,
    )
    rules = AreaRules(
        stop_areas=stop_areas,
        first_area=offsets([len(areas) for areas in area_sets]),
        areas=ints([area for areas in area_sets for area in sorted(areas)]),
        legs=legs,
        joins=_read_joins(source, network_ids),
        transfers=_read_transfers(source, group_ids, catalogue.product_ids),
        timeframes=timeframes,
    )
    return Fares(
        source.prefix, route_class, catalogue.riders, catalogue.media, catalogue.products, rules
    )


def _references(table: Table, name: str, index: Mapping[str, int], file: str) -> IntArray:
    """By row: the id's number, or ANY for a blank. An unknown id gets one that nothing has."""
    is_unknown = unknown_ids(table, name, index, file)
    return ints(np.where(is_unknown, len(index) + 1, table[name].looked_up(index)))


def _read_networks(source: FareSource) -> tuple[dict[str, int], IntArray]:
    """Their numbers, and each route's. The routes without a network have the next number."""
    given, route_ids = source.by_route("network_id"), source.network.route_ids
    table = with_known_ids(source.read("route_networks"), "route_id", route_ids, "routes.txt")
    table = table.without(table["network_id"].is_blank(), "no network_id").with_unique("route_id")
    listed = source.read("networks")["network_id"].distinct
    _report_unlisted(table, "network_id", numbered(listed, given), "networks.txt")
    for route, name in zip(table["route_id"].texts(), table["network_id"].texts(), strict=True):
        given[route_ids[route]] = name
    index = numbered(listed, given)
    network = [index.get(name, len(index)) for name in given]
    return index, ints(np.where(source.own_routes(), network, -1))


def _report_unlisted(table: Table, name: str, index: Mapping[str, int], file: str) -> None:
    problem = f"{name} is not in {file}; it is used all the same"
    table.report("repaired", table[name].looked_up(index) < 0, problem, name)


def _read_areas(source: FareSource) -> tuple[dict[str, int], IntArray, list[frozenset[int]]]:
    """Their numbers, each stop's area set, and those sets."""
    stop_ids, listed = source.network.stop_ids, source.read("areas")["area_id"].distinct
    table = with_known_ids(source.read("stop_areas"), "stop_id", stop_ids, "stops.txt")
    table = table.without(table["area_id"].is_blank(), "no area_id")
    _report_unlisted(table, "area_id", numbered(listed), "areas.txt")
    index = numbered(listed, table["area_id"].distinct)
    areas_of: dict[int, set[int]] = defaultdict(set)
    for stop, area in zip(table["stop_id"].texts(), table["area_id"].texts(), strict=True):
        areas_of[stop_ids[stop]].add(index[area])
    sets: dict[frozenset[int], int] = {frozenset(): 0}
    own = np.zeros(len(stop_ids), dtype=np.int32)
    for number, areas in areas_of.items():
        own[number] = sets.setdefault(frozenset(areas), len(sets))
    return index, ints(np.where(own == 0, own[source.network.stops.station], own)), list(sets)


def _read_timeframes(source: FareSource) -> tuple[dict[str, int], Timeframes]:
    table, services = source.read("timeframes"), source.network.service_ids
    skipped = dict.fromkeys(numbered(table["timeframe_group_id"].distinct), SKIPPED)
    table = table.without(table["timeframe_group_id"].is_blank(), "no timeframe_group_id")
    table = with_known_ids(table, "service_id", services, "calendar.txt or calendar_dates.txt")
    start, end = _hours(table)
    problem = "the times are not from 00:00:00 to 24:00:00, with the end after the start"
    is_wrong = (start < 0) | (end <= start) | (end > DAY)
    table = table.without(is_wrong, problem, "start_time", "end_time")
    index = numbered(table["timeframe_group_id"].texts())
    group = table["timeframe_group_id"].looked_up(index)
    return skipped | index, Timeframes(
        group, *_hours(table), table["service_id"].looked_up(services)
    )


def _hours(table: Table) -> tuple[IntArray, IntArray]:
    start, end = (table[name].parsed(clock_seconds) for name in ("start_time", "end_time"))
    return ints(np.where(start == BLANK, 0, start)), ints(np.where(end == BLANK, DAY, end))


def _leg_products(table: Table, product_ids: Mapping[str, int]) -> tuple[IntArray, IntArray]:
    """By row: the product, or -1 if the row is broken; and the priority."""
    table.report("skipped", table["fare_product_id"].is_blank(), "no fare_product_id")
    is_broken = unknown_ids(table, "fare_product_id", product_ids, "fare_products.txt")
    priority = table["rule_priority"].parsed(whole_number)
    is_broken |= _reported(table, priority == INVALID, "rule_priority", "a whole number from 0")
    product = np.where(is_broken, -1, table["fare_product_id"].looked_up(product_ids))
    return ints(product), ints(np.maximum(priority, 0))


def _reported(table: Table, is_wrong: Mask, name: str, wanted: str) -> Mask:
    table.report("skipped", is_wrong, f"{name} is not {wanted}", name)
    return is_wrong


def _read_joins(source: FareSource, network_ids: Mapping[str, int]) -> JoinRules:
    table, stop_ids = source.read("fare_leg_join_rules"), source.network.stop_ids
    networks, stops = ("from_network_id", "to_network_id"), ("from_stop_id", "to_stop_id")
    for name in networks:
        table = with_known_ids(table, name, network_ids, _NETWORK_FILES)
    for name in stops:
        table = table.where(~unknown_ids(table, name, stop_ids, "stops.txt"))
    has_one = table[stops[0]].is_blank() != table[stops[1]].is_blank()
    table = table.without(has_one, "it needs both stops or neither", *stops)
    return JoinRules(
        *(table[name].looked_up(network_ids) for name in networks),
        *(table[name].looked_up(stop_ids) for name in stops),
    )


def _read_transfers(
    source: FareSource, group_ids: Mapping[str, int], product_ids: Mapping[str, int]
) -> FareTransferRules:
    table = source.read("fare_transfer_rules")
    kind = table["fare_transfer_type"].parsed(whole_number)
    count = table["transfer_count"].parsed(_transfer_count)
    duration = table["duration_limit"].parsed(whole_number)
    limit = table["duration_limit_type"].parsed(whole_number)
    lacks_limit_type = (duration >= 0) & ((limit < 0) | (limit > _ARRIVAL_TO_ARRIVAL))
    is_broken = (
        unknown_ids(table, "fare_product_id", product_ids, "fare_products.txt")
        | _reported(table, (kind < 0) | (kind > AB), "fare_transfer_type", "0, 1 or 2")
        | _reported(table, count == INVALID, "transfer_count", "-1 or a whole number from 1")
        | _reported(table, duration == INVALID, "duration_limit", "a whole number of seconds")
        | _reported(table, lacks_limit_type, "duration_limit_type", "0 to 3")
    )
    return FareTransferRules(
        from_group=_references(table, "from_leg_group_id", group_ids, "fare_leg_rules.txt"),
        to_group=_references(table, "to_leg_group_id", group_ids, "fare_leg_rules.txt"),
        count=count,
        duration=duration,
        starts_at_arrival=np.isin(limit, (_ARRIVAL_TO_DEPARTURE, _ARRIVAL_TO_ARRIVAL)),
        ends_at_arrival=np.isin(limit, (_DEPARTURE_TO_ARRIVAL, _ARRIVAL_TO_ARRIVAL)),
        kind=ints(np.where(is_broken, -1, kind)),
        product=table["fare_product_id"].looked_up(product_ids),
    )


def _transfer_count(text: str) -> int:
    if text.startswith("-") and whole_number(text[1:]) == 1:
        return ANY
    return whole_number(text) or INVALID
