"""What the page's options offer for a network's fares."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from planner.fares.choice import currencies_of
from planner.model.fares import Fares, Media, Riders


class FareFields(NamedTuple):
    """Each choice is a value and its label. A list is empty if there is nothing to choose."""

    currencies: list[str]
    riders: list[tuple[str, str]]
    media: list[tuple[str, str]]


def fare_fields(feeds: Sequence[Fares]) -> FareFields:
    riders = [c for f in feeds for c in _choices(f, f.riders, ~f.riders.is_default)]
    media = [c for f in feeds for c in _choices(f, f.media, [True] * len(f.media.id))]
    return FareFields(
        currencies_of(feeds),
        [("", "Full fare"), *dict(riders).items()] if riders else [],
        [("", "Ticket, bank card or cash"), *dict(media).items()] if len(media) > 1 else [],
    )


def _choices(fares: Fares, table: Riders | Media, wanted: Iterable[bool]) -> list[tuple[str, str]]:
    """Without the feed's prefix, an id holds in each feed that has it."""
    ids = [id_.removeprefix(fares.prefix) for id_ in table.id]
    return [(id_, name or id_) for id_, name, ok in zip(ids, table.name, wanted, strict=True) if ok]
