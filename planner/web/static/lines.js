// How a line looks, in the list and on the map.

import { element } from "./dom.js";

// For feeds that give no colours.
const MODE_COLORS = { bus: "2f6fb7", tram: "b8452f", subway: "6b4bb0", ferry: "0f7f91" };
const OTHER_COLOR = "4f7a63";
const LEAST_CONTRAST = 3.5;

export const isRide = (leg) => leg.mode !== "walk";

const isColor = (text) => /^[0-9a-f]{6}$/i.test(text ?? "");

export function colorOf({ color, mode }) {
  return `#${isColor(color) ? color : (MODE_COLORS[mode] ?? OTHER_COLOR)}`;
}

/** The feed's own text colour, unless that cannot be read. */
function textColorOf(leg) {
  const own = isColor(leg.text_color) ? [`#${leg.text_color}`] : [];
  const isLegible = (text) => contrast(text, colorOf(leg)) >= LEAST_CONTRAST;
  return [...own, "#ffffff"].find(isLegible) ?? "#000000";
}

/** As WCAG defines it. */
function contrast(...colors) {
  const lights = colors.map((color) => {
    const [red, green, blue] = color.match(/\w\w/g).map((hex) => {
      const value = parseInt(hex, 16) / 255;
      return value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4;
    });
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue + 0.05;
  });
  return Math.max(...lights) / Math.min(...lights);
}

export function badge(leg, attributes = {}) {
  const colors = { "--line": colorOf(leg), "--on-line": textColorOf(leg) };
  return element("span", { class: "badge", ...colors, ...attributes }, leg.route);
}

export function modeName({ mode }) {
  const name = { rail: "train", other: "line" }[mode] ?? mode.replace("_", " ");
  return name[0].toUpperCase() + name.slice(1);
}
