// A journey at a glance: its times, a bar of its legs, and a line of facts.

import { element, icon, unseen } from "./dom.js";
import { badge, isRide, modeName, shortName } from "./lines.js";
import { between, span, timeLabel } from "./times.js";
import { counted } from "./wording.js";

const LEAST_WIDTH = 35; // percent
const LABEL_LETTERS = 24; // that a bar's labels may claim between them

/** `longest` is the duration that fills the width, so that bars can be compared. */
export function summary(journey, longest) {
  const { departure, arrival, legs } = journey;
  const times = [
    timeLabel(departure, departure, endOf(legs[0], "departure")),
    unseen(" to"),
    element("span", { "aria-hidden": "true" }, " – "),
    timeLabel(arrival, departure, endOf(legs.at(-1), "arrival")),
  ];
  const length = element("span", { class: "length" }, between(departure, arrival));
  return [
    element("span", { class: "headline" }, element("span", {}, times), " ", length),
    bar(journey, longest),
    element("span", { class: "facts" }, marks(legs), facts(journey)),
  ];
}

/** What `timeLabel` needs to know of a leg's "departure" or "arrival". */
export function endOf(leg, end) {
  return {
    planned: leg[`planned_${end}`],
    isLive: leg.is_live,
    isApproximate: isRide(leg) && leg.approximate,
  };
}

export function liveMark() {
  return element("span", { class: "mark live" }, icon("live"), " Live ");
}

function bar({ legs, duration }, longest) {
  const letters = Math.floor((LABEL_LETTERS - legs.length) / legs.filter(isRide).length) + 1;
  const parts = legs.map((leg) => [
    leg.wait > 0 && element("span", { class: "wait", "--seconds": leg.wait }),
    part(leg, letters),
  ]);
  const name = legs
    .filter((leg) => leg.metres !== 0)
    .map((leg) => (isRide(leg) ? `${modeName(leg)} ${leg.route}` : "Walk"))
    .join(", ");
  const made = element("span", { class: "bar", role: "img", "aria-label": name || "Walk" }, parts);
  made.style.width = `${Math.max((100 * duration) / longest, LEAST_WIDTH)}%`;
  return made;
}

function part(leg, letters) {
  const size = { "--seconds": Math.max(leg.duration, 1) };
  if (!isRide(leg) && !leg.metres) return element("span", { class: "wait", ...size });
  if (!isRide(leg)) return element("span", { class: "walk", ...size }, icon("walk"));
  const title = `${modeName(leg)} ${leg.route} to ${leg.headsign}`;
  const text = shortName(leg);
  return badge(leg, text, { ...size, title, "--letters": Math.min(text.length, letters) });
}

function marks(legs) {
  const hasAlerts = legs.some((leg) => leg.alerts?.length);
  return [
    legs.some((leg) => leg.is_live) && liveMark(),
    hasAlerts && element("span", { class: "mark late" }, icon("alert"), " Alert "),
  ];
}

function facts({ legs, transfers, departure }) {
  const ride = legs.find(isRide);
  if (!ride) return "On foot all the way";
  const walking = legs.reduce((sum, leg) => sum + (isRide(leg) ? 0 : leg.duration), 0);
  const platform = ride.from.platform && `platform ${ride.from.platform}`;
  const boarding = [
    timeLabel(ride.departure, departure, endOf(ride, "departure")),
    ` from ${ride.from.name}`,
  ];
  const parts = [
    transfers ? counted(transfers, "change") : "Direct",
    walking >= 30 && `${span(walking)} on foot`,
    ride === legs[0] ? platform : boarding,
  ];
  return parts.filter(Boolean).map((part, index) => [index > 0 && " · ", part]);
}
