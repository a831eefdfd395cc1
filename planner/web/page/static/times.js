// Times are read from the text of the API's ISO strings, which is local to the stop.
// A Date would turn them into the browser's zone.

import { element, unseen } from "./dom.js";

const DAY = 86_400_000;

export const dateOf = (iso) => iso.slice(0, 10);
export const clockOf = (iso) => iso.slice(11, 16);
const offsetOf = (iso) => iso.slice(19);
const minuteOf = (iso) => Math.floor(Date.parse(iso) / 60_000);

export function dayName(iso) {
  const parts = { weekday: "long", day: "numeric", month: "long", year: "numeric" };
  return new Date(dateOf(iso)).toLocaleDateString("en-GB", { ...parts, timeZone: "UTC" });
}

/** Between the minutes that are shown, so that the figures add up. */
export const between = (start, end) => span(60 * (minuteOf(end) - minuteOf(start)));

export function span(seconds) {
  const minutes = Math.max(Math.round(seconds / 60), 1);
  const [hours, rest] = [Math.floor(minutes / 60), minutes % 60];
  return [hours && `${hours} h`, rest && `${rest} min`].filter(Boolean).join(" ");
}

/** A time, with its day and its zone where these differ from those of `start`. */
export function timeLabel(iso, start, { planned, isLive, isApproximate } = {}) {
  const days = (Date.parse(dateOf(iso)) - Date.parse(dateOf(start))) / DAY;
  const delay = planned ? minuteOf(iso) - minuteOf(planned) : 0;
  const zone = `UTC${offsetOf(iso)
    .replace(/:00$/, "")
    .replace(/([+-])0/, "$1")}`;
  return element(
    "span",
    { class: "time" },
    element(
      "time",
      { datetime: iso, class: delay > 0 ? "late" : Boolean(isLive) && "prompt" },
      isApproximate ? "~" : "",
      clockOf(iso),
    ),
    delay !== 0 && [unseen(" instead of"), " ", element("s", {}, clockOf(planned))],
    days !== 0 && [" ", element("small", {}, `${days > 0 ? "+" : ""}${days} d`)],
    offsetOf(iso) !== offsetOf(start) && [" ", element("small", {}, zone)],
  );
}

/** The date and the time of day in a zone, as `2026-03-04T08:00`. */
export function nowIn(timeZone) {
  const swedish = new Date().toLocaleString("sv-SE", { timeZone }); // which is ISO 8601
  return `${swedish.slice(0, 10)}T${swedish.slice(11, 16)}`;
}

/** The nearest date from `first` to `last`, on the same weekday if there is one. */
export function nearestDate(date, first, last) {
  const [day, least, most] = [date, first, last].map(Date.parse);
  const weeks = (distance) => 7 * DAY * Math.ceil(Math.max(distance, 0) / (7 * DAY));
  const moved = day + weeks(least - day) - weeks(day - most);
  return dateOf(new Date(Math.min(Math.max(moved, least), most)).toISOString());
}
