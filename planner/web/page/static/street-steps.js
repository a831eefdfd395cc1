// The parts of a journey that are on streets: walks, bike rides and drives, with their directions.

import { element, icon } from "./dom.js";
import { hasLength, streetMinutes } from "./legs.js";
import { STREET_WORDS } from "./lines.js";
import { toggle } from "./step-rows.js";
import { duration } from "./times.js";
import { distance } from "./wording.js";

export const DIRECTION_CHOSEN = "directionchosen"; // an event, whose detail is { lat, lon }

// Of the arrow, in degrees clockwise.
const TURNS = {
  slight_right: 45,
  right: 90,
  sharp_right: 135,
  u_turn: 180,
  slight_left: -45,
  left: -90,
  sharp_left: -135,
};

/** Such as "Cycle 2.1 km, 9 min". Its minutes and those of `parking` add up to the leg's. */
export function streetText(legs, index) {
  const leg = legs[index];
  const way = hasLength(leg)
    ? distance(leg.metres)
    : leg.mode === "walk"
      ? "within the stop"
      : "0 m";
  const about = leg.approximate && hasLength(leg) ? "about " : "";
  const minutes = Math.max(streetMinutes(legs, index) - parkMinutes(leg), 0);
  return [icon(leg.mode), ` ${STREET_WORDS[leg.mode].verb} ${about}${way}, ${duration(minutes)}`];
}

const parkMinutes = (leg) => Math.round((leg.park_time ?? 0) / 60);

export function parking(leg, isAfterRide) {
  const minutes = parkMinutes(leg);
  const text = `${isAfterRide ? "Fetch" : "Park"} the ${leg.mode}, ${duration(minutes)}`;
  return minutes > 0 && element("div", {}, text);
}

/** Behind a button, unless they are all that the journey has. */
export function directions(leg, { id, opened, isAlone }) {
  if (!leg.directions?.length) return null;
  const items = leg.directions.map((step) => element("li", {}, direction(step)));
  const list = element("ol", { id, class: "directions", "aria-label": "Directions" }, items);
  return [!isAlone && toggle("Directions", list, opened), list];
}

function direction({ text, turn, metres, lat, lon }) {
  const onclick = ({ target }) =>
    target.dispatchEvent(
      new CustomEvent(DIRECTION_CHOSEN, { bubbles: true, detail: { lat, lon } }),
    );
  const arrow = icon(turn === "roundabout" ? "roundabout" : "arrow");
  arrow.style.rotate = `${TURNS[turn] ?? 0}deg`;
  return element(
    "button",
    { onclick, title: "Show on the map" },
    arrow,
    element("span", {}, text),
    " ",
    element("small", {}, distance(metres)),
  );
}
