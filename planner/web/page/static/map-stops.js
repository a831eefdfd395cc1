// The stops on the map, and their names: those of the journey, then the busiest that fit.

import { themeColor } from "./colors.js";
import { Labels } from "./map-labels.js";
import { endsOf, latLngs, ridesOf } from "./map-route.js";
import { isPoint } from "./places.js";

const DOT_SPACING = 22; // pixels
const MOST_DOTS = 600;
const PIXELS_PER_NAME = 22_000;
const REACH = 12; // pixels within which a click means a stop

export class StopLayer {
  stops = [];
  journey = null;
  stop = null; // the one whose board is open
  streets = null; // a StreetMap, whose names share the room
  pins = []; // their positions, which labels keep clear of
  #shown = [];

  constructor(map, renderer) {
    Object.assign(this, { map, renderer, layer: L.layerGroup().addTo(map) });
    map.on("moveend", () => this.draw());
  }

  /** The stop that is drawn at this point of the screen, if any. */
  at(point) {
    const away = ({ lat, lon }) => this.map.latLngToContainerPoint([lat, lon]).distanceTo(point);
    const near = this.#shown.filter((stop) => away(stop) <= REACH);
    return near.sort((one, other) => away(one) - away(other))[0];
  }

  draw() {
    this.layer.clearLayers();
    const [labels, size] = [new Labels(this.map, this.layer), this.map.getSize()];
    for (const pin of this.pins) labels.keepClear(pin);
    const named = this.journey ? labelJourney(this.journey, labels) : new Map();
    if (this.stop) labels.keepClear([this.stop.lat, this.stop.lon]);
    if (this.stop && labels.addName(this.stop, true)) named.set(this.stop.name, this.stop);
    this.streets?.labelSettlements(labels);
    const spaced = this.#spaced();
    let room = (size.x * size.y) / PIXELS_PER_NAME / (this.journey ? 2 : 1);
    if (this.streets && this.journey) room /= 2;
    for (const stop of spaced) {
      if (room > 0 && !named.has(stop.name) && labels.addName(stop, false)) room -= 1;
    }
    this.streets?.labelDetails(labels);
    this.#addDots(spaced);
    this.#shown = [...spaced, ...named.values()].filter(({ id }) => id !== null);
  }

  #addDots(stops) {
    const [color, fillColor] = ["--faint", "--paper"].map(themeColor);
    const style = { radius: 3, weight: 1.5, color, fillColor, fillOpacity: 1, interactive: false };
    for (const { lat, lon } of stops) {
      L.circleMarker([lat, lon], { ...style, renderer: this.renderer }).addTo(this.layer);
    }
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
}

/** Labels a journey's rides and their ends. Returns those stops, by name. */
function labelJourney(journey, labels) {
  const ends = endsOf(journey);
  const named = new Map(ends.filter((end) => !isPoint(end)).map((stop) => [stop.name, stop]));
  for (const { lat, lon } of ends) labels.keepClear([lat, lon]);
  for (const leg of journey.legs) labels.avoid(latLngs(leg.coordinates));
  for (const stop of named.values()) labels.addName(stop, true);
  for (const leg of ridesOf(journey)) labels.addBadge(leg, latLngs(leg.coordinates));
  return named;
}
