// A journey at a glance: its times, a bar of its legs, and a line of facts.

import { alertTitle, alertsByLeg } from "./alerts.js";
import { element, icon, visuallyHidden } from "./dom.js";
import { priceFact } from "./fares.js";
import { hasLength, streetMinutes } from "./legs.js";
import { STREET_WORDS, badge, isRide, rideName, shortName } from "./lines.js";
import { mustBeBooked } from "./on-demand.js";
import { riskMarks } from "./risk.js";
import { delayOf, eventOf, timeLabel } from "./time-label.js";
import { duration, minutesBetween } from "./times.js";
import { capitalised, counted, distance } from "./wording.js";

const LEAST_WIDTH = 35; // percent
const LABEL_LETTERS = 24; // shared by all the labels of one bar

/** `longest` is the duration that fills the width, so that bars can be compared. */
export function summary({ journey, status }, longest) {
  const { departure, arrival, legs } = journey;
  const times = [
    timeLabel(eventOf(legs[0], "departure"), departure),
    visuallyHidden(" to"),
    element("span", { "aria-hidden": "true" }, " – "),
    timeLabel(eventOf(legs.at(-1), "arrival"), departure),
  ];
  const length = { cancelled: "Cancelled", withdrawn: "Not offered" }[status];
  return [
    element(
      "span",
      { class: "headline" },
      element("span", {}, times),
      " ",
      element("span", { class: "length" }, length ?? duration(minutesBetween(departure, arrival))),
    ),
    bar(journey, longest),
    element(
      "span",
      { class: "facts" },
      status ? loss(legs) : [marks(legs), riskMarks(journey), facts(journey)],
    ),
  ];
}

/** "On time" only if every one of the rides is known to be. */
export function liveMark(rides) {
  if (!rides.some((ride) => ride.is_live)) return null;
  const isOnTime = (ride) =>
    ["departure", "arrival"]
      .map((end) => eventOf(ride, end))
      .every((event) => event.isLive && event.planned && delayOf(event) === 0);
  const [kind, text] = rides.every(isOnTime) ? ["on-time", "On time"] : ["live", "Live"];
  return element("span", { class: `mark ${kind}` }, icon("live"), ` ${text} `);
}

export const warningMark = (text) =>
  element("span", { class: "mark warning" }, icon("alert"), ` ${text} `);

function bar({ legs, duration: seconds }, longest) {
  const letters = Math.floor((LABEL_LETTERS - legs.length) / legs.filter(isRide).length) + 1;
  const parts = legs.map((leg, index) => {
    const wait = index && (Date.parse(leg.departure) - Date.parse(legs[index - 1].arrival)) / 1000;
    return [wait > 0 && element("span", { class: "wait", "--seconds": wait }), part(leg, letters)];
  });
  const name = legs
    .map((leg) => (isRide(leg) ? rideName(leg) : STREET_WORDS[leg.mode].verb))
    .join(", ");
  const made = element("span", { class: "bar", role: "img", "aria-label": name }, parts);
  made.style.width = `${Math.max((100 * seconds) / longest, LEAST_WIDTH)}%`;
  return made;
}

function part(leg, letters) {
  const size = { "--seconds": Math.max(leg.duration, 1) };
  if (!isRide(leg) && !hasLength(leg)) return element("span", { class: "wait", ...size });
  if (!isRide(leg)) return element("span", { class: "walk", ...size }, icon(leg.mode));
  const title = `${rideName(leg)} to ${leg.headsign}`;
  const text = shortName(leg);
  return badge(leg, text, { ...size, title, "--letters": Math.min(text.length, letters) });
}

const needsBooking = (leg) => [leg.pickup, leg.drop_off].includes("phone_agency");

function movedStopTitle(legs) {
  const { from, planned_from: planned } = legs.find((leg) => leg.planned_from);
  return from.platform || planned.platform ? "Platform changed" : "Stop changed";
}

function marks(legs) {
  return [
    liveMark(legs.filter(isRide)),
    legs.some((leg) => leg.planned_from) && warningMark(movedStopTitle(legs)),
    legs.some(mustBeBooked)
      ? warningMark("Book ahead")
      : legs.some(needsBooking) && warningMark("Phone ahead"),
    legs.some((leg) => leg.alerts?.length) && warningMark("Alert"),
  ];
}

export const lossOf = ({ skipped_stop: stop }) =>
  stop ? `does not stop at ${stop.name}` : "is cancelled";

/** Why a journey cannot be made. */
function loss(legs) {
  const lost = legs.filter((leg) => leg.is_cancelled);
  if (!lost.length) return "These are the last times that were known.";
  const reasons = alertsByLeg(lost).flat().map(alertTitle);
  return [...lost.map((leg) => `${rideName(leg)} ${lossOf(leg)}`), ...reasons].join(" · ");
}

function timeOnStreets(legs, mode) {
  const own = [...legs.keys()].filter((index) => !isRide(legs[index]) && legs[index].mode === mode);
  const minutes = own.reduce((sum, index) => sum + streetMinutes(legs, index), 0);
  const about = own.some((index) => legs[index].approximate) ? "about " : "";
  return minutes > 0 && `${about}${duration(minutes)} ${STREET_WORDS[mode].manner}`;
}

function facts({ legs, transfers, departure, fare }) {
  const ride = legs.find(isRide);
  if (!ride) {
    const [{ mode, metres }] = legs;
    return `${capitalised(STREET_WORDS[mode].manner)} all the way · ${distance(metres)}`;
  }
  const boarding = [timeLabel(eventOf(ride, "departure"), departure), ` from ${ride.from.name}`];
  const parts = [
    priceFact({ fare }),
    transfers ? counted(transfers, "change") : "Direct",
    ...Object.keys(STREET_WORDS).map((mode) => timeOnStreets(legs, mode)),
    ride !== legs[0] && boarding,
    ride.from.platform && `platform ${ride.from.platform}`,
  ];
  return parts.filter(Boolean).map((part, index) => [index > 0 && " · ", part]);
}
