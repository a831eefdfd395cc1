"""Reading prices, rider categories and fare media."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from planner.engine.arrays import Array, FloatArray, LongArray, Mask, first_of, ints
from planner.gtfs.read.fares.source import FareSource, numbered, unknown_ids
from planner.gtfs.read.fields import SKIPPED, enum_values, index_of, texts, with_unique_id
from planner.model.fares import ANY, MOBILE_APP, Media, Products, Riders
from planner.model.money import MOST_AMOUNT, digits_of
from planner.model.texts import Texts
from planner.tables.table import Table
from planner.tables.values import numbers

_COMMA_AND_THREE_DIGITS = re.compile(r"-?[1-9]\d{0,2},\d{3}")


class Offer(NamedTuple):
    """A row of `Products`."""

    product: int
    id: str
    name: str
    rider: int
    medium: int
    amount: int
    currency: str


class Catalogue(NamedTuple):
    riders: Riders
    media: Media
    products: Products
    product_ids: dict[str, int]  # SKIPPED for one that has no usable row


def read_riders(table: Table) -> tuple[Riders, dict[str, int]]:
    table = with_unique_id(table, "rider_category_id")
    columns = "rider_category_name", "rider_category_description"
    names = zip(*(table[name].texts() for name in columns), strict=True)
    riders = Riders(
        id=texts(table, "rider_category_id"),
        name=Texts.of(name or description for name, description in names),
        is_default=enum_values(table, "is_default_fare_category", 1) == 1,
    )
    return riders, index_of(table, "rider_category_id")


def read_media(table: Table) -> tuple[Media, dict[str, int]]:
    table = with_unique_id(table, "fare_media_id")
    kind = enum_values(table, "fare_media_type", MOBILE_APP, default=ANY)
    media = Media(texts(table, "fare_media_id"), texts(table, "fare_media_name"), kind)
    return media, index_of(table, "fare_media_id")


def read_catalogue(source: FareSource) -> Catalogue:
    """The products of version 2."""
    riders, rider_ids = read_riders(source.read("rider_categories"))
    media, medium_ids = read_media(source.read("fare_media"))
    table = source.read("fare_products")
    skipped = dict.fromkeys(numbered(table["fare_product_id"].distinct), SKIPPED)
    table = table.without(table["fare_product_id"].is_blank(), "no fare_product_id")
    table = table.with_unique("fare_product_id", "rider_category_id", "fare_media_id")
    table = table.where(~unknown_ids(table, "rider_category_id", rider_ids, "rider_categories.txt"))
    table = table.where(~unknown_ids(table, "fare_media_id", medium_ids, "fare_media.txt"))
    table = with_currencies(table, "currency")
    currencies = [code.upper() for code in table["currency"].texts()]
    amounts, is_valid = read_amounts(table, "amount", currencies, may_be_negative=True)
    ids, names = table["fare_product_id"].texts(), table["fare_product_name"].texts()
    product_ids = numbered(ids[row] for row in np.flatnonzero(is_valid))
    rider = table["rider_category_id"].looked_up(rider_ids).tolist()
    medium = table["fare_media_id"].looked_up(medium_ids).tolist()
    rows = zip(ids, names, rider, medium, amounts.tolist(), currencies, strict=True)
    offers = [Offer(product_ids[r[0]], *r) for r, ok in zip(rows, is_valid, strict=True) if ok]
    products = products_of(offers, len(product_ids))
    return Catalogue(
        _with_default(source, riders, products), media, products, skipped | product_ids
    )


def with_currencies(table: Table, name: str) -> Table:
    is_code = table[name].parsed(lambda text: bool(re.fullmatch("[A-Za-z]{3}", text))) > 0
    return table.without(~is_code, f"{name} is not a code of three letters, such as EUR", name)


def read_amounts(
    table: Table, name: str, currencies: list[str], may_be_negative: bool = False
) -> tuple[LongArray, Mask]:
    """By row: the amount in minor units, and whether it is valid. The others are reported."""
    digits = ints([digits_of(code) for code in currencies])
    values, is_ambiguous = _numbers(table, name, digits)
    is_valid = (np.abs(values) <= MOST_AMOUNT) & (may_be_negative | (values >= 0))
    span = f"{-MOST_AMOUNT * may_be_negative:,} to {MOST_AMOUNT:,}"
    table.report("skipped", ~is_valid, f"{name} is not a number from {span}", name)
    problem = f"the comma in {name} may mark thousands or decimals; write it with a point or none"
    table.report("skipped", is_valid & is_ambiguous, problem, name)
    is_valid &= ~is_ambiguous
    exact = np.where(is_valid, values, 0) * 10.0**digits
    amounts = (np.sign(exact) * np.floor(np.abs(exact).round(3) + 0.5)).astype(np.int64)
    problem = f"{name} has more digits than its currency; it is rounded"
    table.report("repaired", np.abs(exact - amounts) > 1e-3, problem, name)
    return amounts, is_valid


def _numbers(table: Table, name: str, digits: Array) -> tuple[FloatArray, Mask]:
    """`1,200` is a thousand and more in a currency without decimals. In others it is ambiguous."""
    column = table[name]
    has_comma = column.parsed(lambda text: bool(_COMMA_AND_THREE_DIGITS.fullmatch(text))) > 0
    values = numbers(column) * np.where(has_comma & (digits == 0), 1000, 1)
    return values, has_comma & (digits == 2)


def products_of(offers: list[Offer], count: int) -> Products:
    offers = sorted(offers, key=lambda offer: offer.product)
    currencies = [code for code, _ in Counter(one.currency for one in offers).most_common()]
    return Products(
        first=first_of(ints([one.product for one in offers]), count),
        id=Texts.of(one.id for one in offers),
        name=Texts.of(one.name for one in offers),
        rider=ints([one.rider for one in offers]),
        medium=ints([one.medium for one in offers]),
        amount=np.array([one.amount for one in offers], dtype=np.int64),
        currency=ints([currencies.index(one.currency) for one in offers]),
        currencies=currencies,
    )


def _with_default(source: FareSource, riders: Riders, products: Products) -> Riders:
    """Without a default category, the price shown must still not be a concession's."""
    is_for_anyone = (products.rider == ANY) & (products.amount > 0)
    named = products.rider != ANY
    if riders.is_default.any() or is_for_anyone.any() or not named.any():
        return riders
    count = len(riders.id)
    totals = np.bincount(products.rider[named], products.amount[named], count)
    offers = np.bincount(products.rider[named], minlength=count)
    dearest = int(np.argmax(totals / np.maximum(offers, 1)))
    problem = "no category has is_default_fare_category 1; the one that pays most is used"
    file = source.label("rider_categories")
    source.files.findings.add("repaired", file, problem, example=riders.id[dearest])
    return replace(riders, is_default=np.arange(count) == dearest)
