// Labels on the map, placed greedily in order of importance, so that none covers another.

import { element } from "./dom.js";
import { badge, shortName } from "./lines.js";

const HEIGHT = 18; // pixels
const PIXELS_PER_LETTER = 18; // of the map's width, which limits the length of a name
const LONGEST_NAME = 32;
const LONGEST_BADGE = 8; // letters; a longer name would hide its line
const END_RADIUS = 12; // pixels, enough for a pin
const BADGE_POSITIONS = [0.5, 0.35, 0.65, 0.2, 0.8]; // shares of a line's length
const REPEAT_DISTANCE = 260; // pixels between two labels of one street
const TOWN_SHIFTS = [0, -24, 24]; // pixels down, to make way for a pin or a line
const MOST_LANDMARKS = 12;
// By kind of name on the street map, as in map.css. Any other is that of a street or a landmark.
const MAP_FONTS = { city: "600 16px", town: "600 14px", village: "600 12px", district: "600 12px" };

const pen = document.createElement("canvas").getContext("2d");

/** The labels of one view of the map. */
export class Labels {
  #lines = []; // the journey's legs in pixels, which labels avoid where they can
  #ends = [];
  #mapNames = []; // { name, point } of those that are placed

  constructor(map, layer) {
    Object.assign(this, { map, layer, taken: controlBoxes(map.getContainer()) });
    this.screen = L.bounds([0, 0], map.getSize());
    this.font = getComputedStyle(document.body).fontFamily;
  }

  /** No label may cover this pin, or this end of a leg. */
  keepClear(latlng) {
    const point = this.map.latLngToContainerPoint(latlng);
    this.#ends.push(point);
    this.taken.push(around(point, END_RADIUS, END_RADIUS));
  }

  avoid(latlngs) {
    this.#lines.push(latlngs.map((latlng) => this.map.latLngToContainerPoint(latlng)));
  }

  /** On the ride's line, as near to its middle as there is room. */
  addBadge(leg, latlngs) {
    const text = shortName(leg);
    if (text.length > LONGEST_BADGE) return;
    const line = latlngs.map((latlng) => this.map.latLngToContainerPoint(latlng));
    const box = BADGE_POSITIONS.map((share) => pointAlong(line, share))
      .map((point) => around(point, 4.5 * text.length + 8, 11))
      .find((one) => this.#isFree(one));
    if (!box) return;
    this.taken.push(box);
    const middle = this.map.containerPointToLatLng(box.getCenter());
    this.#add(middle, badge(leg, text), "map-badge", [0, 0]);
  }

  /** True if it fits. A strong name may cover the journey's line, but not near a change. */
  addName({ name, lat, lon }, isStrong) {
    const most = Math.min(LONGEST_NAME, Math.floor(this.screen.max.x / PIXELS_PER_LETTER));
    const text = name.length > most ? `${name.slice(0, most - 1).trimEnd()}…` : name;
    const point = this.map.latLngToContainerPoint([lat, lon]);
    pen.font = `${isStrong ? "600 12px" : "11px"} ${this.font}`;
    const width = pen.measureText(text).width + (isStrong ? 10 : 0);
    const boxes = isStrong ? strongBoxes(point, width) : beside(point, width, 7);
    const free = boxes.filter((box) => this.#isFree(box));
    const box =
      free.find((one) => !this.#coversLine(one)) ??
      (isStrong && free.find((one) => !this.#isNearOtherEnd(one, point)));
    if (!box) return false;
    this.taken.push(box.pad(isStrong ? 0 : 0.25));
    const html = element("span", { class: isStrong && "strong" }, text);
    this.#add([lat, lon], html, "map-label", point.subtract(box.min));
    return true;
  }

  /** A name of the street map, centred on its point. One with an `angle` runs along its line. */
  addMapName({ name, kind, lat, lon, angle = 0, length, zoom }) {
    const point = this.map.latLngToContainerPoint([lat, lon]);
    if (!this.screen.contains(point) || name.length > LONGEST_NAME) return;
    if (this.#isRepeat(name, kind, point)) return;
    pen.font = `${MAP_FONTS[kind] ?? "11px"} ${this.font}`;
    const { width } = pen.measureText(name);
    if (width > 1.25 * length * this.map.getZoomScale(this.map.getZoom(), zoom)) return;
    const boxesAt = (down) => boxesAlong(point.add([0, down]), width, angle);
    const isClear = (box) => this.#isFree(box) && !this.#coversLine(box);
    const down = (kind in MAP_FONTS ? TOWN_SHIFTS : [0]).find((one) => boxesAt(one).every(isClear));
    if (down === undefined) return;
    this.taken.push(...boxesAt(down).map((box) => box.pad(0.2)));
    this.#mapNames.push({ name, kind, point });
    const html = element("span", { class: kind, "--angle": `${angle}deg` }, name);
    this.#add([lat, lon], html, "map-name", [0, -down]);
  }

  #isRepeat(name, kind, point) {
    const landmarks = kind === "place" ? this.#mapNames.filter((one) => one.kind === kind) : [];
    const isNear = (one) => one.name === name && one.point.distanceTo(point) < REPEAT_DISTANCE;
    return landmarks.length >= MOST_LANDMARKS || this.#mapNames.some(isNear);
  }

  #isNearOtherEnd(box, own) {
    const others = this.#ends.filter((end) => end.distanceTo(own) > END_RADIUS);
    return others.some((end) => around(end, 2 * END_RADIUS, 2 * END_RADIUS).overlaps(box));
  }

  #isFree(box) {
    return this.screen.contains(box) && !this.taken.some((other) => other.overlaps(box));
  }

  #coversLine(box) {
    const crosses = (start, end) => L.LineUtil.clipSegment(start, end, box);
    return this.#lines.some((line) => line.slice(1).some((end, at) => crosses(line[at], end)));
  }

  #add(latlng, html, className, iconAnchor) {
    html.setAttribute("aria-hidden", "true"); // the list says the same, in order
    const icon = L.divIcon({ html, className, iconSize: [0, 0], iconAnchor });
    L.marker(latlng, { icon, interactive: false, keyboard: false }).addTo(this.layer);
  }
}

const around = (point, x, y) => L.bounds(point.subtract([x, y]), point.add([x, y]));

/** Small squares that cover a text at an angle. */
function boxesAlong(middle, width, angle) {
  const [count, radians] = [Math.ceil(width / HEIGHT) + 1, (angle * Math.PI) / 180];
  return Array.from({ length: count }, (_, index) => {
    const along = (index / (count - 1) - 0.5) * (width - HEIGHT / 2);
    const point = middle.add([along * Math.cos(radians), along * Math.sin(radians)]);
    return around(point, HEIGHT / 2, HEIGHT / 2 - 1);
  });
}

function beside(point, width, gap) {
  const [x, y] = [gap + width / 2, gap + HEIGHT / 2];
  const centres = [point.add([x, 0]), point.add([-x, 0]), point.add([0, -y]), point.add([0, y])];
  return centres.map((centre) => around(centre, width / 2, HEIGHT / 2));
}

/** Beside the stop, then diagonally off it, then farther away. */
function strongBoxes(point, width) {
  const gap = END_RADIUS + 2;
  const corners = [1, -1].flatMap((right) =>
    [-1, 1].map((down) => point.add([(right * width) / 2, down * (gap + HEIGHT / 2)])),
  );
  return [
    ...beside(point, width, gap),
    ...corners.map((centre) => around(centre, width / 2, HEIGHT / 2)),
    ...beside(point, width, 2 * gap),
  ];
}

/** The point at a share of a line's length. */
function pointAlong(line, share) {
  const lengths = line.slice(1).map((end, at) => end.distanceTo(line[at]));
  let left = share * lengths.reduce((sum, length) => sum + length, 0);
  for (const [at, length] of lengths.entries()) {
    if (left < length)
      return line[at].add(line[at + 1].subtract(line[at]).multiplyBy(left / length));
    left -= length;
  }
  return line.at(-1);
}

function controlBoxes(container) {
  const { x, y } = container.getBoundingClientRect();
  return [...container.querySelectorAll(".leaflet-control")]
    .map((control) => control.getBoundingClientRect())
    .map((box) => L.bounds([box.left - x, box.top - y], [box.right - x, box.bottom - y]));
}
