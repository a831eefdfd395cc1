// How a line looks, in the list and on the map.

import { isLegible, visible } from "./colors.js";
import { element } from "./dom.js";

// For feeds that give no colours.
const MODE_COLORS = { bus: "2f6fb7", tram: "b8452f", subway: "6b4bb0", ferry: "0f7f91" };
const OTHER_COLOR = "4f7a63";

export const STREET_WORDS = {
  walk: { verb: "Walk", manner: "on foot" },
  bike: { verb: "Cycle", manner: "by bike" },
  car: { verb: "Drive", manner: "by car" },
};

export const isRide = (leg) => "route_id" in leg;

const isColor = (text) => /^[0-9a-f]{6}$/i.test(text ?? "");

function fillOf({ color, mode }) {
  return `#${isColor(color) ? color : (MODE_COLORS[mode] ?? OTHER_COLOR)}`;
}

export const strokeOf = (leg) => visible(fillOf(leg));

/** The feed's own text colour, unless that cannot be read. */
function textColorOf(leg) {
  const own = isColor(leg.text_color) ? [`#${leg.text_color}`] : [];
  return [...own, "#ffffff"].find((text) => isLegible(text, fillOf(leg))) ?? "#000000";
}

export function badge(leg, text, attributes = {}) {
  const colors = { "--line": fillOf(leg), "--on-line": textColorOf(leg) };
  return element("span", { class: "badge", ...colors, ...attributes }, text);
}

/** Where room is short, "206" stands for "206-Padre Andrade". */
export const shortName = ({ route }) => route.match(/^([A-Z]?\d+[A-Z]?)[ :-].{6}/)?.[1] ?? route;

export const rideName = (leg) => `${modeName(leg)} ${leg.route}`;

export function modeName({ mode }) {
  const name = { rail: "train", other: "line" }[mode] ?? mode.replace("_", " ");
  return name[0].toUpperCase() + name.slice(1);
}
