// The rows of which a journey's steps and a trip's calls are made.

import { element, icon } from "./dom.js";
import { panelLink } from "./link.js";
import { stopPlace } from "./places.js";

export function row(kind, time, ...content) {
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

export const instruction = (...content) => element("div", { class: "instruction" }, content);

export const platformOf = ({ platform }) =>
  platform && [" ", element("small", { class: "platform" }, `Platform ${platform}`)];

export function stopChange(stop, planned) {
  if (!planned) return null;
  const former = planned.platform ? `platform ${planned.platform}` : planned.name;
  const isNamedAlike = !planned.platform && planned.name === stop.name;
  return instruction(isNamedAlike ? "Not at the usual platform" : `Changed from ${former}`);
}

/** A stop's name, which opens its departures from a time on. */
export function boardLink(stop, time, attributes) {
  const asked = { board: stopPlace(stop).value, at: time.slice(0, 16) };
  const title = "Departures from this stop";
  return panelLink(asked, { ...attributes, class: "stop-link", title }, stop.name);
}

/** A button that shows and hides `part`. `opened` has the ids of the parts that are shown. */
export function toggle(text, part, opened) {
  const attributes = { id: `${part.id}-toggle`, class: "plain", "aria-controls": part.id };
  const button = element("button", attributes, `${text} `, icon("down"));
  const show = () => {
    part.hidden = !opened.has(part.id);
    button.setAttribute("aria-expanded", !part.hidden);
  };
  button.addEventListener("click", () => {
    if (!opened.delete(part.id)) opened.add(part.id);
    show();
  });
  show();
  return button;
}
