"""The offers that are open to one rider category, with one medium, in one currency."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from planner.model.fares import ANY, BANK_CARD, NO_MEDIUM, PAPER_TICKET, Fares


class Offer(NamedTuple):
    amount: int  # in minor units
    number: int  # into the arrays of `Products`
    product: int
    rider: int
    medium: int


class Offers:
    """`rider` and `medium` are those chosen, or ANY."""

    def __init__(self, fares: Fares, rider: int, medium: int, currency: str) -> None:
        self.rider, self.medium = rider, medium
        table, self._kinds = fares.products, fares.media.kind.tolist()
        columns = table.first, table.amount, table.rider, table.medium, table.currency
        self._columns = [column.data for column in columns]
        self._defaults = {ANY, *fares.riders.is_default.nonzero()[0].tolist()}
        currencies = fares.products.currencies
        self._currency = currencies.index(currency) if currency in currencies else -1
        self._by_product: dict[int, list[Offer]] = {-1: []}

    def of(self, product: int) -> list[Offer]:
        """All of a product's offers in the currency, whoever they are for."""
        if product not in self._by_product:
            first, amount, rider, medium, currency = self._columns
            self._by_product[product] = [
                Offer(amount[i], i, product, rider[i], medium[i])
                for i in range(first[product], first[product + 1])
                if currency[i] == self._currency
            ]
        return self._by_product[product]

    def is_for_others(self, product: int) -> bool:
        """Whether the product is sold, but only to other rider categories."""
        return bool(self.of(product)) and not self.for_rider([product])

    def for_rider(self, products: Iterable[int]) -> list[Offer]:
        """Of products that are alternatives. A rider without an offer of their own pays in full."""
        offers = [offer for product in products for offer in self.of(product)]
        has_own = self.rider != ANY and any(offer.rider == self.rider for offer in offers)
        riders = {ANY, self.rider} if has_own else self._defaults
        return [offer for offer in offers if offer.rider in riders]

    def payable(self, offers: list[Offer], medium: int = ANY) -> list[Offer]:
        """Those that one may pay by the chosen medium, or else by `medium`, or else by default.

        Some feeds write concessions as media, so the default is not simply the cheapest. It is a
        paper ticket or a bank card; failing those, no medium; failing that, the dearest medium.
        """
        medium = medium if self.medium == ANY else self.medium
        if medium != ANY:
            return [offer for offer in offers if offer.medium in (ANY, medium)]
        for kinds in ((PAPER_TICKET, BANK_CARD), (NO_MEDIUM,)):
            if found := [offer for offer in offers if self._kind(offer) in kinds]:
                return found
        least = {offer.medium: offer.amount for offer in sorted(offers, reverse=True)}
        return [offer for offer in offers if least[offer.medium] == max(least.values())]

    def _kind(self, offer: Offer) -> int:
        return NO_MEDIUM if offer.medium == ANY else int(self._kinds[offer.medium])
