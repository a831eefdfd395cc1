// Times are read from the text of the API's ISO strings, which is local to the stop.
// A Date would turn them into the browser's zone.

const MINUTE = 60_000;
const DAY = 86_400_000;

export const dateOf = (iso) => iso.slice(0, 10);
export const clockOf = (iso) => iso.slice(11, 16);
export const offsetOf = (iso) => iso.slice(19);

const formatted = (iso, parts) =>
  new Date(dateOf(iso)).toLocaleDateString("en-GB", { ...parts, timeZone: "UTC" });

export const weekdayOf = (iso, length = "short") => formatted(iso, { weekday: length });

export function longDate(iso, { hasWeekday = true } = {}) {
  const date = formatted(iso, { day: "numeric", month: "long", year: "numeric" });
  return hasWeekday ? `${weekdayOf(iso, "long")} ${date}` : date;
}

/** Between the clock times as shown, without their seconds, so that the figures add up. */
export const minutesBetween = (start, end) =>
  Math.floor(Date.parse(end) / MINUTE) - Math.floor(Date.parse(start) / MINUTE);

export function duration(minutes) {
  const [hours, rest] = [Math.floor(minutes / 60), minutes % 60];
  return [hours && `${hours} h`, rest && `${rest} min`].filter(Boolean).join(" ") || "under 1 min";
}

/** A time moved by `milliseconds`, written with the UTC offset of `like`. */
export function shifted(iso, milliseconds, like = iso) {
  const offset = Date.parse(`${like.slice(0, 19)}Z`) - Date.parse(like);
  const local = new Date(Date.parse(iso) + milliseconds + offset);
  return local.toISOString().slice(0, 19) + offsetOf(like);
}

/** The `date` and `time` parameters for a local time. */
export const dateAndTime = (iso) => ({
  date: dateOf(iso),
  time: iso.slice(11, 19).replace(/:00$/, ""),
});

/** The date and the time of day in a zone, as `2026-03-04T08:00`. */
export function localTime(moment, timeZone) {
  const swedish = moment.toLocaleString("sv-SE", { timeZone }); // which is ISO 8601
  return `${swedish.slice(0, 10)}T${swedish.slice(11, 16)}`;
}

/** The nearest date from `first` to `last`, on the same weekday if there is one. */
export function nearestDate(date, first, last) {
  const [day, least, most] = [date, first, last].map(Date.parse);
  const weeks = (distance) => 7 * DAY * Math.ceil(Math.max(distance, 0) / (7 * DAY));
  const moved = day + weeks(least - day) - weeks(day - most);
  return dateOf(new Date(Math.min(Math.max(moved, least), most)).toISOString());
}
