"""How and by when an on-demand ride must be booked."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import TYPE_CHECKING, Literal

import numpy as np

from planner.model.on_demand import PHONE_AGENCY, TELL_DRIVER, BookingRules
from planner.model.service_days import Calendar, service_day_start

if TYPE_CHECKING:
    from planner import json_types
    from planner.model.texts import Texts

ARRANGEMENTS: dict[int, Literal["phone_agency", "tell_driver"]] = {
    PHONE_AGENCY: "phone_agency",
    TELL_DRIVER: "tell_driver",
}


@dataclass(frozen=True, slots=True)
class Booking:
    """How to book a ride. What the feed does not say is None."""

    deadline: datetime | None  # None if it can be booked up to the pickup
    opens: datetime | None
    phone: str | None
    url: str | None
    info_url: str | None
    message: str | None

    def to_dict(self) -> json_types.Booking:
        return {
            "deadline": self.deadline.isoformat() if self.deadline else None,
            "opens": self.opens.isoformat() if self.opens else None,
            "phone": self.phone,
            "url": self.url,
            "info_url": self.info_url,
            "message": self.message,
        }


@dataclass(frozen=True)
class BookingTerms:
    """The rules of a ride's pickup and drop-off, which both hold. Days are ordinals."""

    rules: BookingRules
    calendar: Calendar
    pickup_rule: int
    drop_off_rule: int
    time_zone: str

    @property
    def _own(self) -> list[int]:
        return [rule for rule in (self.pickup_rule, self.drop_off_rule) if rule >= 0]

    @property
    def notice(self) -> int:
        """The least seconds between booking and pickup."""
        return max([0, *self.rules.least_notice[self._own].tolist()])

    def closings(self, day: int) -> list[int]:
        """When booking closes for a whole service day."""
        return self._moments(day, self.rules.last_day.item, self.rules.last_time.item)

    def booking(
        self, day: int, pickup: int, local: Callable[[int], datetime], phone: str
    ) -> Booking:
        """`phone` is for a ride whose rules have no number."""
        rules, own = self.rules, self._own
        closings = self.closings(day) + [pickup - self.notice] * bool(self.notice)
        openings = self._moments(day, rules.start_day.item, rules.start_time.item)
        openings += [pickup - most for most in rules.most_notice[own].tolist() if most > 0]
        messages = _given(rules.message, own) + _given(rules.pickup_message, [self.pickup_rule])
        messages += _given(rules.drop_off_message, [self.drop_off_rule])
        return Booking(
            deadline=local(min(closings)) if closings else None,
            opens=local(max(openings)) if openings else None,
            phone=next(iter(_given(rules.phone, own)), phone or None),
            url=next(iter(_given(rules.booking_url, own)), None),
            info_url=next(iter(_given(rules.info_url, own)), None),
            message=" ".join(dict.fromkeys(messages)) or None,
        )

    def _moments(
        self, day: int, days_of: Callable[[int], int], time_of: Callable[[int], int]
    ) -> list[int]:
        return [
            service_day_start(self._days_before(day, days_of(rule), rule), self.time_zone)
            + time_of(rule)
            for rule in self._own
            if days_of(rule) >= 0
        ]

    def _days_before(self, day: int, count: int, rule: int) -> int:
        """Before the start of the service whose days are counted, every day counts."""
        service = self.rules.service.item(rule)
        if service < 0 or count == 0:
            return day - count
        days = day - np.arange(1, 7 * count + 367)
        counted = days[self.calendar.services_on(days)[:, service] > 0]
        if len(counted) >= count:
            return int(counted[count - 1])
        return int(counted.min(initial=day)) - (count - len(counted))


def _given(texts: Texts, rules: Sequence[int]) -> list[str]:
    return [texts[rule] for rule in rules if rule >= 0 and texts[rule]]
