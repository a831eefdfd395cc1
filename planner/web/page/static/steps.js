// A journey step by step: rides with their stops, and the walks and changes between them.

import { alertBox, alertsByLeg } from "./alerts.js";
import { element, icon } from "./dom.js";
import { hasLength, walkMinutes } from "./legs.js";
import { badge, isRide, modeName, strokeOf } from "./lines.js";
import { panelLink } from "./link.js";
import { bookingBox, isUnscheduled, phoneLink } from "./on-demand.js";
import { isPoint } from "./places.js";
import { boardLink, instruction, platformOf, row, stopChange } from "./step-rows.js";
import { liveMark, lossOf, warningMark } from "./summary.js";
import { eventOf, timeLabel } from "./time-label.js";
import { duration, minutesBetween } from "./times.js";
import { capitalised, counted, distance } from "./wording.js";

/** `opened` has the ids of the rides whose stops are shown. The list keeps it between redraws. */
export function steps({ legs, departure }, key, opened) {
  const alerts = alertsByLeg(legs);
  const items = legs.map((leg, index) => {
    if (!isRide(leg)) return walk(legs, index, departure);
    const before = legs[index - 1];
    return [
      before && isRide(before) && onFoot(row("between", null, changeText(before, leg))),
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

function walk(legs, index, start) {
  const [before, leg, after] = [legs[index - 1], legs[index], legs[index + 1]];
  const minutes = walkMinutes(legs, index);
  const way = hasLength(leg) ? distance(leg.metres) : "within the stop";
  const about = leg.approximate && hasLength(leg) ? "about " : "";
  const text = [icon("walk"), ` Walk ${about}${way}, ${duration(minutes)}`];
  const doors = [
    leg.exit && element("div", {}, `Leave by ${leg.exit.name}`),
    leg.entrance && element("div", {}, `Enter by ${leg.entrance.name}`),
  ];
  if (!before || !after) {
    return onFoot(
      !before && endRow(leg, "departure", start),
      row("between", null, text, doors),
      !after && endRow(leg, "arrival", start),
    );
  }
  const wait = minutesBetween(before.arrival, after.departure) - minutes;
  const parts = element("div", {}, text, wait > 0 && `, then wait ${duration(wait)}`);
  return onFoot(row("between", null, changeText(before, after), " ", parts, doors));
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
  const toggle = calls.length ? stopsToggle(length, passed, opened) : element("small", {}, length);
  const asked = { trip: leg.run_id, on: leg.from.id, off: leg.to.id };
  const whole = leg.run_id && panelLink(asked, { id: `${id}-trip`, class: "plain" }, "Whole trip");
  const more = element("div", { class: "more" }, toggle, " ", whole);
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
    element("div", {}, `${modeName(leg)} `, badge(leg, leg.route), !isUnscheduled(leg) && ` to ${leg.headsign}`),
    element("div", {}, mark, element("small", {}, extras.join(" · "))),
  ];
}

function stopsToggle(text, passed, opened) {
  const attributes = { id: `${passed.id}-toggle`, class: "plain", "aria-controls": passed.id };
  const button = element("button", attributes, `${text} `, icon("down"));
  const show = () => {
    passed.hidden = !opened.has(passed.id);
    button.setAttribute("aria-expanded", !passed.hidden);
  };
  button.addEventListener("click", () => {
    if (!opened.delete(passed.id)) opened.add(passed.id);
    show();
  });
  show();
  return button;
}
