// Text on the map, placed first come, first served, so that none covers another.

import { element } from "./dom.js";
import { badge, shortName } from "./lines.js";

const HEIGHT = 18; // pixels
const PIXELS_A_LETTER = 18; // of the map's width, which limits the length of a name
const LONGEST_NAME = 32;
const LONGEST_BADGE = 8; // letters; a longer name would hide its line

const pen = document.createElement("canvas").getContext("2d");

/** For one view of the map. */
export class Labels {
  #lines = []; // boxes that labels keep off where they can

  constructor(map, layer) {
    Object.assign(this, { map, layer, taken: controlBoxes(map.getContainer()) });
    this.screen = L.bounds([0, 0], map.getSize());
    this.font = getComputedStyle(document.body).fontFamily;
  }

  keepClear(latlng) {
    this.taken.push(around(this.map.latLngToContainerPoint(latlng), 8, 8));
  }

  avoid(latlngs) {
    this.#lines.push(latlngs.map((latlng) => this.map.latLngToContainerPoint(latlng)));
  }

  /** In the middle of the ride's line, if there is room. */
  addBadge(leg, latlngs) {
    const [text, middle] = [shortName(leg), L.LineUtil.polylineCenter(latlngs, L.CRS.EPSG3857)];
    const box = around(this.map.latLngToContainerPoint(middle), 4.5 * text.length + 8, 11);
    if (text.length > LONGEST_BADGE || !this.#isFree(box)) return;
    this.taken.push(box);
    this.#add(middle, badge(leg, text), "map-badge", [0, 0]);
  }

  /** Beside, over or under the stop. Only a strong name may cover the journey. True if it fits. */
  addName({ name, lat, lon }, isStrong) {
    const most = Math.min(LONGEST_NAME, Math.floor(this.screen.max.x / PIXELS_A_LETTER));
    const text = name.length > most ? `${name.slice(0, most - 1).trimEnd()}…` : name;
    const point = this.map.latLngToContainerPoint([lat, lon]);
    pen.font = `${isStrong ? "600 12px" : "11px"} ${this.font}`;
    const width = pen.measureText(text).width + (isStrong ? 10 : 0);
    const free = beside(point, width, isStrong ? 13 : 7).filter((box) => this.#isFree(box));
    const box = free.find((one) => !this.#coversLine(one)) ?? (isStrong && free[0]);
    if (!box) return false;
    this.taken.push(box.pad(isStrong ? 0 : 0.25));
    const html = element("span", { class: isStrong && "strong" }, text);
    this.#add([lat, lon], html, "map-label", point.subtract(box.min));
    return true;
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

function beside(point, width, gap) {
  const [x, y] = [gap + width / 2, gap + HEIGHT / 2];
  const centres = [point.add([x, 0]), point.add([-x, 0]), point.add([0, -y]), point.add([0, y])];
  return centres.map((centre) => around(centre, width / 2, HEIGHT / 2));
}

function controlBoxes(container) {
  const { x, y } = container.getBoundingClientRect();
  return [...container.querySelectorAll(".leaflet-control")]
    .map((control) => control.getBoundingClientRect())
    .map((box) => L.bounds([box.left - x, box.top - y], [box.right - x, box.bottom - y]));
}
