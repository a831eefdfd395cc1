"""The options `rider`, `fare_medium` and `max_fare`, checked against a network."""

from __future__ import annotations

import re
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from planner.errors import QueryError
from planner.fares.fare import Fare
from planner.model.fares import ANY, Fares, Media, Riders
from planner.model.money import MOST_AMOUNT, digits_of
from planner.text import name_key, printable, quoted

MOST_LISTED = 20
# A comma before three digits may mark thousands, so it is not taken for a decimal one.
_MONEY = re.compile(r"([0-9]{1,12}(?:\.[0-9]{0,20}|,[0-9]{1,2})?|\.[0-9]{1,20}) *([A-Za-z]{3})?")


class FareChoice(NamedTuple):
    """By feed that has fares: a rider category and a medium, or ANY for the default."""

    riders: tuple[int, ...] = ()
    media: tuple[int, ...] = ()


class Budget(NamedTuple):
    amount: int  # in minor units
    currency: str

    def allows(self, fare: Fare | None) -> bool:
        if fare is None or fare.currency != self.currency:
            return False
        return fare.amount.scaleb(digits_of(self.currency)) <= self.amount


def budget_of(feeds: Sequence[Fares], given: object) -> Budget | None:
    """From a number, or from text such as `2.50` or `2.50 EUR`."""
    if given is None:
        return None
    if not (currencies := currencies_of(feeds)):
        raise QueryError(
            "The feed has no fares that can be used, so no journey is known to be within "
            "`max_fare`. Leave that out. If it has fare files, `planner check` says what is wrong "
            "with them; if not, add a fare_attributes.txt."
        )
    match = _MONEY.fullmatch(f"{given:f}" if isinstance(given, Decimal) else str(given).strip())
    if not match or (amount := Decimal(match[1].replace(",", "."))) > MOST_AMOUNT:
        raise QueryError(
            f"`max_fare` must be an amount from 0 to {MOST_AMOUNT:,}, such as 2.50 or "
            f'"1200 {currencies[0]}", not {quoted(given)}.'
        )
    currency = (match[2] or "").upper() or (currencies[0] if len(currencies) == 1 else "")
    if currency not in currencies:
        raise QueryError(
            f"The feed's fares are in {' and '.join(currencies)}. "
            f'Give `max_fare` with its currency, as in "{amount} {currencies[0]}".'
        )
    return Budget(int(amount.scaleb(digits_of(currency))), currency)


def fare_choice(feeds: Sequence[Fares], rider: object, medium: object) -> FareChoice:
    """A feed that lacks the rider category or the medium prices as if none had been chosen."""
    return FareChoice(
        _chosen(feeds, [fares.riders for fares in feeds], rider, "`rider`", "rider categories"),
        _chosen(feeds, [fares.media for fares in feeds], medium, "`fare_medium`", "fare media"),
    )


def currencies_of(feeds: Sequence[Fares]) -> list[str]:
    return list(dict.fromkeys(code for fares in feeds for code in fares.products.currencies))


def _chosen(
    feeds: Sequence[Fares], tables: Sequence[Riders | Media], given: object, option: str, kind: str
) -> tuple[int, ...]:
    if given is None:
        return (ANY,) * len(feeds)
    text = str(given).strip()
    found = tuple(_find(t, f.prefix, text) for f, t in zip(feeds, tables, strict=True))
    if any(number != ANY for number in found):
        return found
    known = [
        printable(f"{id_} ({name})" if name else id_)
        for table in tables
        for id_, name in zip(table.id, table.name, strict=True)
    ]
    if not known:
        raise QueryError(f"The feed has no {kind if feeds else 'fares'}. Leave out {option}.")
    listed = ", ".join(known[:MOST_LISTED] + ["…"] * (len(known) > MOST_LISTED))
    raise QueryError(f"{option} {quoted(text)} is none of the feed's {kind}: {listed}.")


def _find(table: Riders | Media, prefix: str, text: str) -> int:
    """By its id, with or without the feed's prefix; failing that, by id or name in any case."""
    ids, key = [id_.removeprefix(prefix) for id_ in table.id], name_key(text)
    if text.removeprefix(prefix) in ids:
        return ids.index(text.removeprefix(prefix))
    spellings = enumerate(zip(map(name_key, ids), map(name_key, table.name), strict=True))
    return next((number for number, keys in spellings if key and key in keys), ANY)
