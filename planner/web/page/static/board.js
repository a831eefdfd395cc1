// The next departures from a stop, or the next arrivals at it.

import { alertBox, alertTitle } from "./alerts.js";
import { element, visuallyHidden } from "./dom.js";
import { badge, modeName } from "./lines.js";
import { panelLink } from "./link.js";
import { liveNotice, messageNotice } from "./notices.js";
import { warningMark } from "./summary.js";
import { eventOf, timeLabel } from "./time-label.js";
import { clockOf, dateAndTime, longDate, shifted } from "./times.js";

const ROWS = 20;
const { horizon } = document.body.dataset;

/** `board` is the place, and `at` its local date and time; without that it is now. */
export function boardView(asked) {
  const { board: stop, at, arrivals } = asked;
  const [list, end] = arrivals ? ["arrivals", "arrival"] : ["departures", "departure"];
  const render = (answer) => {
    const entries = [...answer[list], ...(answer.cancelled ?? [])];
    entries.sort((one, other) => Date.parse(one[end]) - Date.parse(other[end]));
    const rows = entries.map((entry) => row(entry, end, answer));
    const content = [
      tabs(asked),
      element("p", { class: "since" }, `From ${clockOf(answer.at)} on ${longDate(answer.at)}`),
      remarks(answer),
      rows.length > 0 && element("ol", { class: "board" }, rows),
      paging(asked, answer[list], end),
    ];
    return { title: answer.stop.name, content, stop: answer.stop };
  };
  const parameters = { stop, ...(at && dateAndTime(at)), k: ROWS, horizon };
  return { path: `api/${list}`, parameters, render };
}

function tabs(asked) {
  const tab = (text, arrivals) => {
    const isCurrent = Boolean(asked.arrivals) === Boolean(arrivals);
    const attributes = { id: `board-${text}`, "aria-current": isCurrent && "true" };
    return panelLink({ ...asked, arrivals }, { ...attributes, replaces: true }, text);
  };
  return element("div", { class: "tabs" }, tab("Departures"), tab("Arrivals", "true"));
}

export const remarks = ({ reason, realtime, alerts = [], notes }) => [
  reason && messageNotice(reason),
  liveNotice(realtime),
  alerts.map(alertBox),
  notes.map((text) => messageNotice(text)),
];

/** The next page starts at the last time listed, as more vehicles may share that time. */
function paging(asked, entries, end) {
  const [first, last] = [entries[0]?.[end], entries.at(-1)?.[end]];
  const next = last && (first === last ? shifted(last, 1000) : last).slice(0, 19);
  return element(
    "div",
    { class: "toolbar" },
    entries.length === ROWS && panelLink({ ...asked, at: next }, { class: "plain" }, "Later"),
    asked.at && panelLink({ ...asked, at: null }, { class: "plain" }, "Now"),
  );
}

function row(entry, end, { at, stop }) {
  const isArrival = end === "arrival";
  const trip = { trip: entry.run_id, [isArrival ? "off" : "on"]: entry.stop.id };
  return element(
    "li",
    { class: entry.is_cancelled && "cancelled-ride" },
    panelLink(
      trip,
      { id: `board-${entry.run_id}-${entry[`planned_${end}`] ?? entry[end]}` },
      timeLabel(eventOf(entry, end), at, { showsPlanned: true }),
      " ",
      element("span", {}, visuallyHidden(`${modeName(entry)} `), badge(entry, entry.route)),
      " ",
      element(
        "span",
        {},
        isArrival ? `from ${entry.origin.name}` : [visuallyHidden("to "), entry.headsign],
        " ",
        element("span", { class: "facts" }, marks(entry), whereAt(entry.stop, stop)),
      ),
    ),
  );
}

function marks(entry) {
  const rule = entry.pickup ?? entry.drop_off;
  const hasMoved = entry.planned_stop && entry.planned_stop.id !== entry.stop.id;
  return [
    entry.is_cancelled && !hasMoved && (entry.skipped_stop ? "Does not stop here" : "Cancelled"),
    hasMoved && "Platform changed",
    rule && (rule === "phone_agency" ? "Phone ahead" : "Stops on request"),
    ...entry.alerts.map(alertTitle),
  ]
    .filter(Boolean)
    .map(warningMark);
}

function whereAt({ name, platform }, place) {
  const parts = [name !== place.name && name, platform && `Platform ${platform}`];
  return parts.filter(Boolean).join(" · ");
}
