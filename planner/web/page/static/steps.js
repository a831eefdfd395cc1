// A journey step by step: rides with their stops, and the walks and changes between them.

import { element, icon, notice } from "./dom.js";
import { badge, isRide, modeName, strokeOf } from "./lines.js";
import { endOf, liveMark } from "./summary.js";
import { between, span, timeLabel } from "./times.js";
import { counted, distance } from "./wording.js";

/** `opened` has the ids of the rides whose stops are shown, and outlives a redrawing. */
export function steps({ legs, departure }, key, opened) {
  const items = legs.map((leg, index) => {
    const [before, after] = [legs[index - 1], legs[index + 1]];
    if (!isRide(leg)) return walk(leg, before, after, departure);
    const step = ride(leg, departure, `ride-${key}-${index}`, opened);
    return [before && isRide(before) && change(leg), step];
  });
  return element("ol", { class: "steps" }, items);
}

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
    timeLabel(leg[end], start, endOf(leg, end)),
    element("strong", {}, name),
    stop.platform && [" ", element("small", { class: "platform" }, `Platform ${stop.platform}`)],
  );
}

function walk(leg, before, after, start) {
  const inPlace = before && after ? "Change platform" : "Walk through the station";
  const length = leg.metres ? `Walk ${distance(leg.metres)}, ${span(leg.duration)}` : inPlace;
  const wait = after?.wait >= 60 && `, then wait ${span(after.wait)}`;
  return element(
    "li",
    { class: "on-foot" },
    !before && endRow(leg, "departure", start),
    row("between", null, icon("walk"), " ", length, wait),
    !after && endRow(leg, "arrival", start),
  );
}

function change(leg) {
  const text = leg.stay_seated ? "Stay on board" : `Change, ${span(leg.wait)}`;
  return element("li", { class: "on-foot" }, row("between", null, text));
}

function ride(leg, start, id, opened) {
  const calls = leg.calls
    .slice(1, -1)
    .map((call) => row("stop passed", timeLabel(call.departure, start), call.stop.name));
  const passed = element("div", { id, class: "calls" }, calls);
  const length = `${counted(calls.length + 1, "stop")}, ${between(leg.departure, leg.arrival)}`;
  const toggle = calls.length ? stopsToggle(length, passed, opened) : element("small", {}, length);
  return element(
    "li",
    { "--line": strokeOf(leg) },
    endRow(leg, "departure", start),
    row("between", null, service(leg), (leg.alerts ?? []).map(alertBox), toggle),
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
  return [
    element("div", {}, `${modeName(leg)} `, badge(leg, leg.route), ` to ${leg.headsign}`),
    element(
      "div",
      {},
      Boolean(leg.is_live) && liveMark(),
      element("small", {}, extras.join(" · ")),
    ),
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

function alertBox({ header, description, url, effect }) {
  const title = header || effect?.replaceAll("_", " ").toLowerCase() || "Alert";
  const link = { href: url, target: "_blank", rel: "noopener noreferrer" };
  return notice(
    element("p", {}, icon("alert"), " ", element("strong", {}, title)),
    description && description !== header ? element("p", {}, description) : null,
    /^https?:\/\//i.test(url ?? "") && element("a", link, "More about this"),
  );
}
