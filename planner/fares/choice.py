"""Who pays and how: the options `rider` and `fare_medium`, checked against a network."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from planner.errors import QueryError
from planner.model.fares import ANY, Fares, Media, Riders
from planner.text import name_key, printable, quoted

MOST_LISTED = 20


class FareChoice(NamedTuple):
    """By feed that has fares: a rider category and a medium, or ANY for the default."""

    riders: tuple[int, ...] = ()
    media: tuple[int, ...] = ()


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
