// The chance that a journey and its changes hold, and the way on if one does not.

import { element } from "./dom.js";
import { timeLabel } from "./time-label.js";
import { longDate } from "./times.js";
import { capitalised, counted } from "./wording.js";

export const SAFE_CHANCE = 0.9;
const [NEARLY_SURE, EVEN] = [0.95, 0.5];

/** In the server's words for a change: tenths, rounded down. */
function inTen(chance) {
  if (chance >= NEARLY_SURE) return "over 9 in 10";
  return chance < 0.1 ? "under 1 in 10" : `${Math.floor(chance * 10 + 1e-9)} in 10`;
}

const level = (chance) => (chance >= SAFE_CHANCE ? "safe" : chance >= EVEN ? "tight" : "unlikely");
const mark = (kind, text) => element("span", { class: `mark ${kind}` }, text, " ");

/** Null where there is nothing to say: no observations, or a direct journey that nearly always runs. */
export function chanceOf({ chance, on_time_chance: inTime, changes = [] }) {
  const own = inTime ?? chance ?? null;
  return own >= NEARLY_SURE && !changes.length && inTime == null ? null : own;
}

/** For the line of facts. */
export function riskMarks(journey) {
  const [chance, verb] = [chanceOf(journey), journey.on_time_chance == null ? "Works" : "In time"];
  return [
    chance !== null && mark(level(chance), `${verb} ${inTen(chance)}`),
    journey.changes?.some((one) => one.is_last_connection) && mark("tight", "Last connection"),
  ];
}

/** `start` is the journey's departure, from which another day is told apart. */
export function changeRisk(change, start) {
  if (!change) return null;
  const { chance, summary, fallback, is_guaranteed: isGuaranteed } = change;
  const verdict = (isGuaranteed || chance !== null) && capitalised(summary.split(";")[0]);
  const isSure = isGuaranteed && !change.is_last_connection;
  return [
    element(
      "div",
      {},
      verdict && mark(isGuaranteed ? "safe" : level(chance), verdict),
      change.is_last_connection && mark("tight", "Last connection of the day"),
    ),
    fallback && !isSure && fallbackText(fallback, start),
  ];
}

function fallbackText({ routes, departure, arrival }, start) {
  const [leaves, arrives] = [departure, arrival].map((time) => timeLabel({ time }, start));
  const way = routes.length ? [`take line ${routes.join(", then ")}, leaving `, leaves] : "walk";
  return element("div", { class: "fallback" }, "If you miss it, ", way, "; arrive ", arrives);
}

/** Under the steps. */
export function likelyArrival({ chance, arrival_p90: time, departure }) {
  if (chance == null) return null;
  const text = time
    ? ["9 times in 10 you are there by ", timeLabel({ time }, departure), "."]
    : "Over 1 time in 10, you do not get there within a day.";
  return element("p", { class: "likely-arrival" }, text);
}

export function basisOf({ days, last_date: last, is_invented: isInvented }) {
  if (isInvented) return "Chances come from an invented history.";
  const until = longDate(last, { hasWeekday: false });
  return `Chances come from ${counted(days, "day")} of real running, up to ${until}.`;
}
