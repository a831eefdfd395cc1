// A time as the list shows it: with its delay, and its weekday and zone where they are needed.

import { element, visuallyHidden } from "./dom.js";
import { isRide } from "./lines.js";
import { clockOf, dateOf, duration, minutesBetween, offsetOf, weekdayOf } from "./times.js";

/** The "departure" or "arrival" of a leg, or of one of its calls, as `timeLabel` takes it. */
export function eventOf(leg, end, call = leg) {
  return {
    time: call[end],
    planned: call[`planned_${end}`],
    zone: call[`${end}_zone`],
    isLive: call === leg && leg[`${end}_delay`] != null,
    isApproximate: call === leg && isRide(leg) && leg.approximate,
  };
}

/** In minutes; negative if early. */
export const delayOf = ({ time, planned }) => (planned ? minutesBetween(planned, time) : 0);

/** The weekday and the zone are given where they differ from those of the time `start`. */
export function timeLabel(event, start, { showsPlanned = false } = {}) {
  const { time, planned, isLive, isApproximate } = event;
  const delay = delayOf(event);
  const state = delay ? (delay > 0 ? "late" : "early") : Boolean(isLive) && "on-time";
  const place = [
    dateOf(time) !== dateOf(start) && weekdayOf(time),
    offsetOf(time) !== offsetOf(start) && zoneName(event),
  ].filter(Boolean);
  const former = [visuallyHidden(" instead of"), " ", element("s", {}, clockOf(planned ?? time))];
  return element(
    "span",
    { class: "time" },
    element("time", { datetime: time, class: state }, isApproximate && "~", clockOf(time)),
    place.length > 0 && [" ", element("small", {}, place.join(" "))],
    delay !== 0 && showsPlanned && former,
    delay !== 0 && [" ", element("small", { class: `delay ${state}` }, delayText(delay))],
  );
}

const delayText = (minutes) =>
  minutes > 0 ? `+${duration(minutes)}` : `${duration(-minutes)} early`;

/** "PST", or "UTC-3" for a zone that has no abbreviation. */
export function zoneName({ time, zone }) {
  if (/^[A-Z]/.test(zone ?? "")) return zone;
  const offset = offsetOf(time).replace(/:00$/, "");
  return `UTC${offset.replace(/([+-])0/, "$1")}`;
}
