// One vehicle's trip, with all its calls.

import { remarks } from "./board.js";
import { element } from "./dom.js";
import { badge, modeName, strokeOf } from "./lines.js";
import { boardLink, instruction, platformOf, row, stopChange } from "./step-rows.js";
import { warningMark } from "./summary.js";
import { timeLabel } from "./time-label.js";
import { clockOf, longDate, minutesBetween } from "./times.js";

const LONG_STAY = 2; // minutes, from which a call shows its arrival too

/** `on` and `off` are the ids of the stops between which the traveller rides, if known. */
export function tripView({ trip: runId, on, off }) {
  const render = (trip) => {
    const { calls } = trip;
    const [first, last] = riddenCalls(calls, on, off);
    const isRidden = (index) => Boolean(on || off) && first <= index && index <= last;
    const rows = calls.map((_, index) => callRow(calls, index, isRidden(index)));
    const about = [longDate(calls[0].departure), trip.agency, numberOf(trip)].filter(Boolean);
    const content = [
      element(
        "p",
        { class: "since" },
        trip.is_cancelled && warningMark("Cancelled"),
        about.join(" · "),
      ),
      remarks(trip),
      element("ol", { class: "steps trip", "--line": strokeOf(trip) }, rows),
    ];
    const title = [`${modeName(trip)} `, badge(trip, trip.route), ` to ${trip.headsign}`];
    const leg = { ...trip, from: calls[0].stop, to: calls.at(-1).stop };
    return { title, content, journey: { departure: calls[first].departure, legs: [leg] } };
  };
  return { path: "api/trip", parameters: { trip: runId, details: true }, render };
}

const numberOf = ({ trip_name: name, route }) => name && name !== route && `No. ${name}`;

/** On a loop, the shortest stretch that ends at the first call at `off` after one at `on`. */
function riddenCalls(calls, on, off) {
  const ids = calls.map(({ stop }) => stop.id);
  const found = ids.indexOf(off, ids.indexOf(on) + 1);
  const last = found < 0 ? ids.length - 1 : found;
  return [Math.max(ids.lastIndexOf(on, Math.max(last - 1, 0)), 0), last];
}

function callRow(calls, index, isRidden) {
  const [call, isFirst, isLast] = [calls[index], index === 0, index === calls.length - 1];
  const end = isLast ? "arrival" : "departure";
  const event = {
    time: call[end],
    planned: call[`planned_${end}`],
    zone: call[`${end}_zone`],
    isLive: call.is_live,
    isApproximate: call.approximate,
  };
  const stays = !isFirst && !isLast && minutesBetween(call.arrival, call.departure) >= LONG_STAY;
  const limit = limitOf(call, isFirst, isLast);
  const kinds = ["stop", isFirst && "first", isLast && "last"];
  const state = [isRidden && "ridden", call.is_cancelled && "cancelled-ride"];
  return element(
    "li",
    { class: state.filter(Boolean).join(" ") },
    row(
      kinds.filter(Boolean).join(" "),
      timeLabel(event, calls[0].departure, { showsPlanned: true }),
      boardLink(call.stop, call[end], { id: `call-${index}` }),
      platformOf(call.stop),
      stays && element("div", {}, element("small", {}, `Arrives ${clockOf(call.arrival)}`)),
      stopChange(call.stop, call.planned_stop),
      limit && instruction(limit),
    ),
  );
}

function limitOf(call, isFirst, isLast) {
  if (call.is_cancelled) return "Does not stop here";
  const [canBoard, canAlight] = [call.can_board || isLast, call.can_alight || isFirst];
  if (!canBoard) return canAlight ? "Sets down only" : "No getting on or off";
  if (!canAlight) return "Picks up only";
  const rules = [call.pickup, call.drop_off];
  if (rules.includes("phone_agency")) return "Phone ahead";
  return rules.includes("tell_driver") && "Stops on request";
}
