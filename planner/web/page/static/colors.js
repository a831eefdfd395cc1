// Keeping a feed's colours legible. A colour is `#rrggbb`.

const LEAST_CONTRAST = 3.5;

const channels = (color) => color.match(/\w\w/g).map((hex) => parseInt(hex, 16));

/** Relative luminance, as WCAG defines it. */
function luminance(color) {
  const [red, green, blue] = channels(color)
    .map((value) => value / 255)
    .map((value) => (value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4));
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue;
}

export function isLegible(text, ground) {
  const lights = [text, ground].map((color) => luminance(color) + 0.05);
  return Math.max(...lights) / Math.min(...lights) >= LEAST_CONTRAST;
}

/** A thin line in a colour near white or black would vanish, in the light theme or the dark. */
export function visible(color) {
  const light = luminance(color);
  if (light > 0.68) return towards(color, 0, 0.3);
  return light < 0.03 ? towards(color, 255, 0.3) : color;
}

function towards(color, level, share) {
  const mixed = channels(color).map((value) => Math.round(value + share * (level - value)));
  return `#${mixed.map((value) => value.toString(16).padStart(2, "0")).join("")}`;
}

export const themeColor = (name) => getComputedStyle(document.body).getPropertyValue(name);
