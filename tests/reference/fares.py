"""The price of a sequence of rides, by trying every way to pay. It reads the rows as text."""

from datetime import datetime
from decimal import Decimal
from functools import cache
from itertools import pairwise, product
from typing import NamedTuple

from tests.reference.feed import read_files, rows_of, seconds


class Ride(NamedTuple):
    route: str
    stops: tuple
    departure: int
    arrival: int
    is_seated: bool


class RawFares:
    def __init__(self, path, feed, rider=None, medium=None):
        self.feed, self.rider, self.medium = feed, rider, medium
        files = read_files(path)
        self.tables = {name.removesuffix(".txt"): list(rows_of(t)) for name, t in files.items()}
        self.has_priority = "rule_priority" in files.get("fare_leg_rules.txt", "")
        for name in ("rows", "_cheapest_split", "_leg_rules", "_zone"):
            setattr(self, name, cache(getattr(self, name)))

    def rows(self, name, **wanted):
        rows = self.tables.get(name, [])
        return [row for row in rows if all(row[key] == value for key, value in wanted.items())]

    def price(self, rides):
        """None if it is not known."""
        if self.rows("fare_leg_rules"):
            legs = self._joined(rides)
            return min(self._totals(legs, 0, []), default=None)
        return self._cheapest_split(tuple(rides))

    # Version 1

    def _cheapest_split(self, rides):
        if not rides:
            return 0
        totals = []
        for cut in range(1, len(rides) + 1):
            rest = self._cheapest_split(rides[cut:])
            for fare in self.rows("fare_attributes"):
                if rest is not None and self._covers(fare, rides[:cut]):
                    totals.append(Decimal(fare["price"]) + rest)
        return min(totals, default=None)

    def _zone(self, stop):
        station = self.feed.stops.get(self.feed.station(stop), {"zone_id": ""})
        return self.feed.stops[stop]["zone_id"] or station["zone_id"]

    def _covers(self, fare, rides):
        changes = [ride for ride in rides[1:] if not ride.is_seated]
        if fare["transfers"] and len(changes) > int(fare["transfers"]):
            return False
        waited = max((ride.departure - rides[0].departure for ride in changes), default=0)
        if fare["transfer_duration"] and waited > int(fare["transfer_duration"]):
            return False
        rules = self.rows("fare_rules", fare_id=fare["fare_id"])
        passed = {self._zone(stop) for ride in rides for stop in ride.stops} - {""}
        ends = self._zone(rides[0].stops[0]), self._zone(rides[-1].stops[-1])

        def fits(rule, ride):
            key = {name: rule[name] for name in ("route_id", "origin_id", "destination_id")}
            zones = {
                r["contains_id"] for r in self.rows("fare_rules", fare_id=fare["fare_id"], **key)
            }
            pairs = zip(key.values(), (ride.route, *ends), strict=True)
            return all(a in ("", b) for a, b in pairs) and zones - {""} in (set(), passed)

        return not rules or all(any(fits(rule, ride) for rule in rules) for ride in rides)

    # Version 2

    def _network(self, ride):
        rows = self.rows("route_networks", route_id=ride.route)
        return rows[0]["network_id"] if rows else ""

    def _joined(self, rides):
        legs = [[ride] for ride in rides[:1]]
        for before, after in pairwise(rides):
            ends = before.stops[-1], after.stops[0]
            stations = [self.feed.station(stop) for stop in ends]
            networks = {
                "from_network_id": self._network(before),
                "to_network_id": self._network(after),
            }
            if any(
                rule["from_stop_id"] in (ends[0], stations[0])
                and rule["to_stop_id"] in (ends[1], stations[1])
                if rule["from_stop_id"]
                else stations[0] == stations[1]
                for rule in self.rows("fare_leg_join_rules", **networks)
            ):
                legs[-1].append(after)
            else:
                legs.append([after])
        return legs

    def _areas(self, stop):
        rows = self.rows("stop_areas", stop_id=stop)
        rows = rows or self.rows("stop_areas", stop_id=self.feed.station(stop))
        return {row["area_id"] for row in rows} or {None}

    def _holds(self, group, moment):
        local = datetime.fromtimestamp(moment, self.feed.zone)
        clock = local.hour * 3600 + local.minute * 60 + local.second
        return not group or any(
            self.feed.runs_on(row, local.date())
            and seconds(row["start_time"] or "0:0:0")
            <= clock
            < seconds(row["end_time"] or "24:0:0")
            for row in self.rows("timeframes", timeframe_group_id=group)
        )

    def _leg_rules(self, leg):
        rules, networks = self.rows("fare_leg_rules"), {self._network(ride) for ride in leg}
        values = {
            "network_id": networks if len(networks) == 1 else {None},
            "from_area_id": self._areas(leg[0].stops[0]),
            "to_area_id": self._areas(leg[-1].stops[-1]),
        }

        def fits(rule, name, quantifier):
            if rule[name]:
                return rule[name] in values[name]
            named = {other[name] for other in rules} - {""}
            return self.has_priority or quantifier(value not in named for value in values[name])

        timely = [
            rule
            for rule in rules
            if self._holds(rule["from_timeframe_group_id"], leg[0].departure)
            and self._holds(rule["to_timeframe_group_id"], leg[-1].arrival)
        ]
        exact, wider = (
            [r for r in timely if all(fits(r, n, q) for n in values)] for q in (all, any)
        )
        found = [rule for rule in exact or wider if self._for_rider([rule])]
        top = max((int(rule["rule_priority"] or 0) for rule in found), default=0)
        return [rule for rule in found if int(rule["rule_priority"] or 0) == top]

    def _for_rider(self, rules):
        ids = {rule["fare_product_id"] for rule in rules}
        rows = [row for row in self.rows("fare_products") if row["fare_product_id"] in ids]
        usual = self.rows("rider_categories", is_default_fare_category="1")
        riders = [row["rider_category_id"] for row in usual]
        if any(row["rider_category_id"] == self.rider for row in rows):
            riders = [self.rider]
        return [row for row in rows if row["rider_category_id"] in ("", *riders)]

    def _by_medium(self, rows, medium=""):
        if medium := self.medium or medium:
            return [row for row in rows if row["fare_media_id"] in ("", medium)]
        kinds = {row["fare_media_id"]: row["fare_media_type"] for row in self.rows("fare_media")}

        def least(row):
            return min(amount(r) for r in rows if r["fare_media_id"] == row["fare_media_id"])

        return (
            [row for row in rows if kinds.get(row["fare_media_id"]) in ("1", "3")]
            or [row for row in rows if kinds.get(row["fare_media_id"], "0") == "0"]
            or [row for row in rows if least(row) == max(map(least, rows))]
        )

    def _totals(self, legs, total, chain):
        """`chain` has the legs since the last one that no transfer rule led to."""
        if not legs:
            yield total
            return
        leg, rules = legs[0], self._leg_rules(tuple(legs[0]))
        eligible = self._for_rider(rules)
        for group in {rule["leg_group_id"] for rule in rules}:
            ids = {rule["fare_product_id"] for rule in rules if rule["leg_group_id"] == group}
            payable, every = (
                [row for row in rows if row["fare_product_id"] in ids]
                for rows in (self._by_medium(eligible), eligible)
            )
            transfers = self._transfers(chain, group, leg) if chain and payable else []
            for row in [] if transfers else payable:
                start = Link(leg, group, row["fare_media_id"], None, amount(row))
                yield from self._totals(legs[1:], total + amount(row), [start])
            for rule, row in transfers:
                medium = chain[-1].medium or (row["fare_media_id"] if row else "")
                cost = amount(row) if row else 0
                if rule["fare_transfer_type"] == "1":
                    cost += min(map(amount, self._by_medium(every, medium) or payable))
                if rule["fare_transfer_type"] == "2" and len(chain) == 1:
                    cost -= chain[0].amount
                pair = rule["from_leg_group_id"], rule["to_leg_group_id"]
                link = Link(leg, group, medium, pair, 0)
                yield from self._totals(legs[1:], total + cost, [*chain, link])

    def _transfers(self, chain, group, leg):
        rules, groups = self.rows("fare_transfer_rules"), (chain[-1].group, group)
        if "" in groups:
            return []
        names = "from_leg_group_id", "to_leg_group_id"
        pair = tuple(
            g if any(r[n] == g for r in rules) else "" for n, g in zip(names, groups, strict=True)
        )
        count = 1
        while chain[-count].pair == pair:
            count += 1
        first = chain[-count].leg
        starts = [first[0].departure] * 2 + [first[-1].arrival] * 2
        ends = [leg[-1].arrival, leg[0].departure, leg[0].departure, leg[-1].arrival]

        def is_in_time(rule):
            kind = int(rule["duration_limit_type"] or 0)
            return ends[kind] - starts[kind] <= float(rule["duration_limit"] or "inf")

        def most(rule):
            return float("inf" if rule["transfer_count"] in ("", "-1") else rule["transfer_count"])

        rules = self.rows("fare_transfer_rules", **dict(zip(names, pair, strict=True)))
        rules = [rule for rule in rules if most(rule) >= count and is_in_time(rule)]
        rows = [None, *self._by_medium(self._for_rider(rules), chain[-1].medium)]
        usable = [
            (rule, row)
            for rule, row in product(rules, rows)
            if rule["fare_product_id"] == (row["fare_product_id"] if row else "")
        ]
        return [one for one in usable if most(one[0]) == min(most(rule) for rule, _ in usable)]


class Link(NamedTuple):
    leg: list
    group: str
    medium: str
    pair: tuple | None  # of the rule that led to it
    amount: Decimal


def amount(row):
    return Decimal(row["amount"])
