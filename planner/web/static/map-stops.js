// The stops and their names on the map: as many as fit, the busiest first.

import { element } from "./dom.js";

const DOT_SPACING = 22; // pixels
const MOST_DOTS = 600;
const PIXELS_A_LABEL = 22_000;
const LABEL_HEIGHT = 18;
const LONGEST_NAME = 32;
const REACH = 14; // pixels within which a click means a stop

const pen = document.createElement("canvas").getContext("2d");

export const themeColor = (name) => getComputedStyle(document.body).getPropertyValue(name);

export class StopLayer {
  stops = [];
  #route = { stops: [], obstacles: [] };
  #shown = [];

  constructor(map, renderer) {
    Object.assign(this, { map, renderer, layer: L.layerGroup().addTo(map) });
    map.on("moveend", () => this.draw());
  }

  /** The chosen journey's `stops` are named first, and no name covers one of its `obstacles`. */
  set route(route) {
    this.#route = route;
    this.draw();
  }

  /** The stop that is drawn at this point of the screen, if any. */
  at(point) {
    const away = (stop) => this.#pointOf(stop).distanceTo(point);
    const near = [...this.#route.stops, ...this.#shown].filter((stop) => away(stop) <= REACH);
    return near.sort((one, other) => away(one) - away(other))[0];
  }

  draw() {
    this.layer.clearLayers();
    const { stops, obstacles } = this.#route;
    const taken = obstacles.map((place) => this.#pointOf(place)).map((point) => around(point, 8));
    taken.push(...this.#controlBoxes());
    for (const stop of stops) this.#label(stop, taken, true);
    this.#shown = this.#spaced();
    const [color, fillColor] = ["--faint", "--paper"].map(themeColor);
    const style = { radius: 3, weight: 1.5, color, fillColor, fillOpacity: 1, interactive: false };
    const size = this.map.getSize();
    let room = (size.x * size.y) / PIXELS_A_LABEL / (stops.length ? 2 : 1);
    for (const stop of this.#shown) {
      L.circleMarker([stop.lat, stop.lon], { ...style, renderer: this.renderer }).addTo(this.layer);
      const isNamed = stops.some(({ name }) => name === stop.name);
      if (room > 0 && !isNamed && this.#label(stop, taken, false)) room -= 1;
    }
  }

  #pointOf({ lat, lon }) {
    return this.map.latLngToContainerPoint([lat, lon]);
  }

  #controlBoxes() {
    const container = this.map.getContainer();
    const { x, y } = container.getBoundingClientRect();
    return [...container.querySelectorAll(".leaflet-control")]
      .map((control) => control.getBoundingClientRect())
      .map((box) => L.bounds([box.left - x, box.top - y], [box.right - x, box.bottom - y]));
  }

  /** At most one stop in each small square of the screen. */
  #spaced() {
    const [bounds, squares] = [this.map.getBounds(), new Map()];
    for (const stop of this.stops) {
      if (squares.size === MOST_DOTS) break;
      if (!bounds.contains([stop.lat, stop.lon])) continue;
      const square = String(this.map.project([stop.lat, stop.lon]).divideBy(DOT_SPACING).floor());
      if (!squares.has(square)) squares.set(square, stop);
    }
    return [...squares.values()];
  }

  /** Beside, over or under the stop, wherever there is room. False if there is none. */
  #label(stop, taken, isStrong) {
    const name =
      stop.name.length > LONGEST_NAME ? `${stop.name.slice(0, LONGEST_NAME)}…` : stop.name;
    pen.font = `${isStrong ? "600 12px" : "11px"} ${themeColor("font-family")}`;
    const [width, gap] = [pen.measureText(name).width + (isStrong ? 10 : 0), isStrong ? 13 : 7];
    const [point, screen] = [this.#pointOf(stop), L.bounds([0, 0], this.map.getSize())];
    const box = (offset) =>
      L.bounds(point.add(offset), point.add(offset).add([width, LABEL_HEIGHT]));
    const isFree = (own) => screen.contains(own) && !taken.some((other) => other.overlaps(own));
    const offset = [
      [gap, -LABEL_HEIGHT / 2],
      [-gap - width, -LABEL_HEIGHT / 2],
      [-width / 2, -gap - LABEL_HEIGHT],
      [-width / 2, gap],
    ].find((one) => isFree(box(one)));
    if (!offset) return false;
    taken.push(box(offset).pad(isStrong ? 0 : 0.25));
    const html = element("span", { class: isStrong && "strong", "aria-hidden": "true" }, name);
    const icon = L.divIcon({
      html,
      className: "map-label",
      iconSize: [0, 0],
      iconAnchor: offset.map((n) => -n),
    });
    L.marker([stop.lat, stop.lon], { icon, interactive: false, keyboard: false }).addTo(this.layer);
    return true;
  }
}

const around = (point, reach) =>
  L.bounds(point.subtract([reach, reach]), point.add([reach, reach]));
