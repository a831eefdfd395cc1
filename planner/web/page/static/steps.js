// A journey step by step: rides with their stops, and the walks and changes between them.

import { alertBox, alertsByLeg } from "./alerts.js";
import { element, icon } from "./dom.js";
import { hasLength, walkMinutes } from "./legs.js";
import { badge, isRide, modeName, strokeOf } from "./lines.js";
import { bookingBox, phoneLink } from "./on-demand.js";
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

function row(kind, time, ...content) {
  const track = element("span", { class: "track" });
  return element(
    "div",
    { class: `row ${kind}` },
    time ?? element("span"),
    track,
    " ",
    element("div", {}, content),
  );
}

function endRow(leg, end, start) {
  const isFirst = end === "departure";
  const stop = isFirst ? leg.from : leg.to;
  const name = stop.id === null ? `Your ${isFirst ? "starting point" : "destination"}` : stop.name;
  return row(
    `stop ${isFirst ? "first" : "last"}`,
    timeLabel(eventOf(leg, end), start, { showsPlanned: isRide(leg) }),
    element("strong", {}, name),
    stop.platform && [" ", element("small", { class: "platform" }, `Platform ${stop.platform}`)],
    stopChange(stop, isFirst ? leg.planned_from : leg.planned_to),
    request(leg, isFirst),
  );
}

const instruction = (...content) => element("div", { class: "instruction" }, content);

function stopChange(stop, planned) {
  if (!planned) return null;
  const former = planned.platform ? `platform ${planned.platform}` : planned.name;
  const isNamedAlike = !planned.platform && planned.name === stop.name;
  return instruction(isNamedAlike ? "Not at the usual platform" : `Changed from ${former}`);
}

/** What to do where the vehicle stops only on request. */
function request(leg, isBoarding) {
  const rule = isBoarding ? leg.pickup : leg.drop_off;
  if (rule === "tell_driver")
    return instruction(isBoarding ? "Signal the driver to stop" : "Tell the driver to stop here");
  if (rule !== "phone_agency" || leg.on_demand) return null;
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
  const way = leg.on_demand ? "On demand" : counted(calls.length + 1, "stop");
  const length = `${way}, ${duration(minutes)}`;
  const toggle = calls.length ? stopsToggle(length, passed, opened) : element("small", {}, length);
  return element(
    "li",
    { "--line": strokeOf(leg), class: Boolean(leg.is_cancelled) && "cancelled-ride" },
    endRow(leg, "departure", start),
    row("between", null, service(leg), bookingBox(leg), alerts.map(alertBox), toggle),
    passed,
    endRow(leg, "arrival", start),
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
    element("div", {}, `${modeName(leg)} `, badge(leg, leg.route), !leg.on_demand && ` to ${leg.headsign}`),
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
