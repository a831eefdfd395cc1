// A journey step by step: rides with their stops, and the walks and changes between them.

import { alertBox, alertsByLeg } from "./alerts.js";
import { element } from "./dom.js";
import { streetMinutes } from "./legs.js";
import { badge, isRide, modeName, strokeOf } from "./lines.js";
import { panelLink } from "./link.js";
import { bookingBox, isUnscheduled, phoneLink } from "./on-demand.js";
import { isPoint } from "./places.js";
import { changeRisk } from "./risk.js";
import { boardLink, instruction, platformOf, row, stopChange, toggle } from "./step-rows.js";
import { directions, parking, streetText } from "./street-steps.js";
import { liveMark, lossOf, warningMark } from "./summary.js";
import { eventOf, timeLabel } from "./time-label.js";
import { duration, minutesBetween } from "./times.js";
import { capitalised, counted } from "./wording.js";

/** `opened` has the ids of the stops and directions on show. The list keeps it between redraws. */
export function steps({ legs, departure }, key, opened) {
  const alerts = alertsByLeg(legs);
  const items = legs.map((leg, index) => {
    if (!isRide(leg))
      return onStreets(legs, index, departure, { id: `way-${key}-${index}`, opened });
    const before = legs[index - 1];
    return [
      before &&
        isRide(before) &&
        onFoot(row("between", null, changeText(before, leg), changeRisk(leg.change, departure))),
      ride(leg, alerts[index], departure, { id: `ride-${key}-${index}`, opened }),
    ];
  });
  return element("ol", { class: "steps" }, items);
}

const onFoot = (...rows) => element("li", { class: "on-foot" }, rows);

/** `id` makes the name of a stop a link to its board. */
function endRow(leg, end, start, id = null) {
  const isFirst = end === "departure";
  const stop = isFirst ? leg.from : leg.to;
  const name = isPoint(stop) ? `Your ${isFirst ? "starting point" : "destination"}` : stop.name;
  const hasBoard = id && stop.id !== null && !isUnscheduled(leg);
  return row(
    `stop ${isFirst ? "first" : "last"}`,
    timeLabel(eventOf(leg, end), start, { showsPlanned: isRide(leg) }),
    element("strong", {}, hasBoard ? boardLink(stop, leg[end], { id: `${id}-${end}` }) : name),
    platformOf(stop),
    stopChange(stop, isFirst ? leg.planned_from : leg.planned_to),
    request(leg, isFirst),
  );
}

/** What to do where the vehicle stops only on request. */
function request(leg, isBoarding) {
  const rule = isBoarding ? leg.pickup : leg.drop_off;
  if (rule === "tell_driver")
    return instruction(isBoarding ? "Signal the driver to stop" : "Tell the driver to stop here");
  if (!rule && leg.hail_and_ride && (isBoarding ? leg.from : leg.to).id === null)
    return instruction(`No stop here: ${isBoarding ? "signal the driver" : "ask to get off"}`);
  if (rule !== "phone_agency" || isUnscheduled(leg)) return null;
  const phone = leg.agency_phone;
  return instruction(
    `Phone ahead to get ${isBoarding ? "on" : "off"} here`,
    phone && [": ", phoneLink(phone)],
  );
}

function onStreets(legs, index, start, { id, opened }) {
  const [before, leg, after] = [legs[index - 1], legs[index], legs[index + 1]];
  const isAfterRide = legs.slice(0, index).some(isRide);
  const text = streetText(legs, index);
  const details = [
    leg.exit && element("div", {}, `Leave by ${leg.exit.name}`),
    directions(leg, { id, opened, isAlone: legs.length === 1 }),
    leg.entrance && element("div", {}, `Enter by ${leg.entrance.name}`),
  ];
  if (before && after && isRide(before) && isRide(after)) {
    const wait = minutesBetween(before.arrival, after.departure) - streetMinutes(legs, index);
    const risk = changeRisk(after.change, start);
    const parts = element("div", {}, text, wait > 0 && `, then wait ${duration(wait)}`);
    return onFoot(row("between", null, changeText(before, after), " ", parts, risk, details));
  }
  const [way, park] = [[element("div", {}, text), details], parking(leg, isAfterRide)];
  return onFoot(
    !before && endRow(leg, "departure", start),
    row("between", null, isAfterRide ? [park, way] : [way, park]),
    !(after && isRide(after)) && endRow(leg, "arrival", start), // the end, or a car park
  );
}

function changeText(before, after) {
  if (after.stay_seated) return "Stay on board";
  return `Change, ${duration(minutesBetween(before.arrival, after.departure))}`;
}

function ride(leg, alerts, start, { id, opened }) {
  const calls = leg.calls.slice(1, -1).map((call) => {
    const time = timeLabel(eventOf(leg, "departure", call), start);
    return row("stop passed", time, call.stop.name);
  });
  const passed = element("div", { id, class: "calls" }, calls);
  const minutes = minutesBetween(leg.departure, leg.arrival);
  const way = isUnscheduled(leg) ? "On demand" : counted(calls.length + 1, "stop");
  const length = `${way}, ${duration(minutes)}`;
  const stops = calls.length ? toggle(length, passed, opened) : element("small", {}, length);
  const asked = { trip: leg.run_id, on: leg.from.id, off: leg.to.id };
  const whole = leg.run_id && panelLink(asked, { id: `${id}-trip`, class: "plain" }, "Whole trip");
  const more = element("div", { class: "more" }, stops, " ", whole);
  return element(
    "li",
    { "--line": strokeOf(leg), class: Boolean(leg.is_cancelled) && "cancelled-ride" },
    endRow(leg, "departure", start, id),
    row("between", null, service(leg), bookingBox(leg), alerts.map(alertBox), more),
    passed,
    endRow(leg, "arrival", start, id),
  );
}

function service(leg) {
  const extras = [
    leg.trip_name && leg.trip_name !== leg.route && `No. ${leg.trip_name}`,
    leg.is_added && "Extra service",
    leg.approximate && "Times are approximate",
  ].filter(Boolean);
  const mark = leg.is_cancelled
    ? warningMark(leg.skipped_stop ? capitalised(lossOf(leg)) : "Cancelled")
    : liveMark([leg]);
  return [
    element(
      "div",
      {},
      `${modeName(leg)} `,
      badge(leg, leg.route),
      !isUnscheduled(leg) && ` to ${leg.headsign}`,
    ),
    element("div", {}, mark, element("small", {}, extras.join(" · "))),
  ];
}
