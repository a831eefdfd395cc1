// On-demand rides: how and by when to book, and their zones on the map.

import { element } from "./dom.js";
import { strokeOf } from "./lines.js";
import { clockOf, longDate } from "./times.js";

const moment = (iso) => `${clockOf(iso)} on ${longDate(iso)}`;

/** A link that dials the number, or plain text if it is more than a number. */
export function phoneLink(phone) {
  const isDialable = /^\+?[\d\s().\/-]+$/.test(phone);
  return isDialable ? element("a", { href: `tel:${phone.replace(/[^\d+]/g, "")}` }, phone) : phone;
}

const webLink = (href, text) => element("a", { href, target: "_blank", rel: "noopener" }, text);

/** A vehicle that is hailed at the roadside still keeps to its timetable. */
export const isUnscheduled = (leg) => Boolean(leg.on_demand) && !leg.hail_and_ride;

export function mustBeBooked({ booking, pickup, drop_off: dropOff, hail_and_ride: isHailed }) {
  if (!booking || (isHailed && !booking.deadline)) return false;
  const rules = [pickup, dropOff];
  const isEnoughToAsk = rules.includes("tell_driver") && !rules.includes("phone_agency");
  return Boolean(booking.deadline || booking.url) || !isEnoughToAsk;
}

export function bookingBox(leg) {
  const { booking, pickup_window: pickups } = leg;
  if (!isUnscheduled(leg) && !booking?.deadline && !booking?.message) return null;
  const ways = [
    booking.phone && ["Phone ", phoneLink(booking.phone)],
    booking.url && webLink(booking.url, "Book online"),
    booking.info_url && webLink(booking.info_url, "About this service"),
  ].filter(Boolean);
  const when = booking.deadline ? `Book by ${moment(booking.deadline)}` : "Book before you travel";
  const details = [
    booking.opens && `Booking opens at ${moment(booking.opens)}.`,
    pickups.start !== pickups.end &&
      `Pickups from ${clockOf(pickups.start)} to ${clockOf(pickups.end)}.`,
    leg.driving_time &&
      leg.duration - leg.driving_time >= 120 &&
      `The drive takes about ${Math.round(leg.driving_time / 60)} min. The rest is for detours.`,
    booking.message,
  ];
  return element(
    "div",
    { class: "booking" },
    mustBeBooked(leg) && element("div", { class: "instruction" }, when),
    element(
      "div",
      {},
      ways.map((way, index) => [index > 0 && " · ", way]),
    ),
    element("small", {}, details.filter(Boolean).join(" ")),
  );
}

export function zoneLayers(leg) {
  const zones = new Map([leg.from_zone, leg.to_zone].filter(Boolean).map((one) => [one.id, one]));
  const style = { color: strokeOf(leg), weight: 2, fillOpacity: 0.1, className: "zone" };
  return [...zones.values()].map(({ polygons }) =>
    L.polygon(L.GeoJSON.coordsToLatLngs(polygons, 2), { ...style, interactive: false }),
  );
}
