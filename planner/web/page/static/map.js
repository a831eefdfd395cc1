// The map: streets or a provider's tiles, the feed's own lines, the two pins and the journey.

import { getJsonPatiently } from "./api.js";
import { byId, element } from "./dom.js";
import { strokeOf } from "./lines.js";
import { latLngs, routeLayers, stopRing } from "./map-route.js";
import { StopLayer } from "./map-stops.js";
import { VehicleLayer } from "./map-vehicles.js";
import { StreetMap } from "./map-streets.js";
import { namedPoint, pointPlace, stopPlace } from "./places.js";
import { DIRECTION_CHOSEN } from "./street-steps.js";

const FIT = { paddingTopLeft: [30, 28], paddingBottomRight: [56, 28], maxZoom: 16, animate: false };

const TURN_ZOOM = 17;
const OPENSTREETMAP = '<a href="https://www.openstreetmap.org/copyright">OpenStreetMap</a>';

export class JourneyMap {
  #fitted = null; // the bounds to keep in view, until the traveller moves the map
  #isMoved = false; // by the traveller, whose view a base map that comes late must not take
  #turn = null; // the ring at a step of the directions
  #journey = null; // the chosen one
  #detail = null; // the { journey } of an open trip or the { stop } of a board, drawn in its place

  /** `onPick` gets "from" or "to" and a place, `onBoard` a stop's place, and `onTrip` a run_id. */
  constructor({ onPick, onBoard, onTrip }) {
    const options = { center: [0, 0], zoom: 2, maxZoom: 19, zoomSnap: 0.25, zoomControl: false };
    const map = L.map("map", { ...options, fadeAnimation: false });
    map.createPane("base").style.zIndex = 350; // over the tiles, under the journey
    const renderer = L.canvas({ pane: "base" });
    Object.assign(this, { onPick, onBoard, map, renderer, stops: new StopLayer(map, renderer) });
    [this.route, this.pins] = [L.featureGroup().addTo(map), L.layerGroup().addTo(map)];
    L.control.zoom({ position: "topright" }).addTo(map);
    L.control.scale({ imperial: false }).addTo(map);
    addTiles(map);
    if (document.body.dataset.hasRealtime) this.vehicles = new VehicleLayer(map, { onTrip });
    const { streetBox, streetsCredit } = document.body.dataset;
    if (streetBox) this.stops.streets = new StreetMap(map, { onNames: () => this.stops.draw() });
    map.attributionControl.addAttribution(
      asMarkup(streetsCredit).replace("OpenStreetMap", OPENSTREETMAP),
    );
    this.#listen();
  }

  async showNetwork() {
    const { lines, stops } = await fetchBaseMap();
    for (const line of lines) {
      const style = { color: strokeOf(line), weight: line.mode === "bus" ? 1.5 : 2.5 };
      const options = { ...style, renderer: this.renderer, interactive: false };
      L.polyline(line.paths.map(latLngs), options).addTo(this.map);
    }
    this.stops.stops = stops.map(([id, name, lon, lat]) => ({ id, name, lat, lon }));
    // A feed with only on-demand zones has their outlines, and no stops.
    const bounds = stops.length
      ? mainBounds(this.stops.stops)
      : L.latLngBounds(lines.flatMap(({ paths }) => paths.flatMap(latLngs)));
    if (!this.#hasSubject && !this.#isMoved && bounds.isValid())
      this.#fit(this.stops.pins.reduce(extended, bounds));
    this.stops.draw();
  }

  /** Puts the pins on the map. Without a journey, it also brings them into view. */
  showEnds(ends) {
    const placed = Object.entries(ends).filter(([, place]) => place?.lat != null);
    this.pins.clearLayers();
    for (const [name, place] of placed) this.#pin(name, place).addTo(this.pins);
    const points = (this.stops.pins = placed.map(([, { lat, lon }]) => [lat, lon]));
    const view = this.map.getBounds();
    if (!this.#hasSubject && !points.every((point) => view.contains(point)))
      this.#fit(points.reduce(extended, view));
    this.stops.draw();
  }

  showJourney(journey, { keepView = false } = {}) {
    this.#journey = journey;
    if (!this.#detail) this.#draw(keepView);
  }

  /** With null, the chosen journey is drawn again. */
  showDetail(detail, { keepView = false } = {}) {
    this.#detail = detail;
    this.#draw(keepView);
  }

  #draw(keepView) {
    const { journey = null, stop = null } = this.#detail ?? { journey: this.#journey };
    Object.assign(this.stops, { journey, stop: stop?.lat == null ? null : stop });
    this.vehicles?.follow(journey);
    const layers = journey ? routeLayers(journey) : this.stops.stop ? [stopRing(stop)] : [];
    this.route.clearLayers();
    for (const layer of layers) layer.addTo(this.route);
    if (layers.length && !keepView) this.#fit(this.route.getBounds());
    this.stops.draw();
  }

  get #hasSubject() {
    return Boolean(this.stops.journey ?? this.stops.stop);
  }

  #fit(bounds) {
    this.#fitted = bounds;
    this.map.invalidateSize().fitBounds(bounds, FIT);
    this.stops.streets?.show();
  }

  #listen() {
    const container = byId("map");
    this.map.on("click", ({ latlng }) => this.#openPicker(latlng));
    container.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" || event.target !== container) return;
      event.preventDefault();
      this.#openPicker(this.map.getCenter());
    });
    for (const type of ["pointerdown", "wheel", "keydown"]) {
      container.addEventListener(type, () => (this.#fitted = null), {
        passive: true,
        capture: true,
      });
    }
    document.addEventListener(DIRECTION_CHOSEN, ({ detail }) => this.#showTurn(detail));
    this.map.once("dragend", () => (this.#isMoved = true));
    const resized = () => (this.#fitted ? this.#fit(this.#fitted) : this.map.invalidateSize());
    new ResizeObserver(resized).observe(container);
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => {
      this.stops.streets?.repaint();
      this.#draw(true);
    });
  }

  #showTurn(step) {
    this.#fitted = null;
    this.#turn?.remove();
    this.#turn = stopRing(step).addTo(this.route);
    this.map.setView([step.lat, step.lon], Math.max(this.map.getZoom(), TURN_ZOOM), {
      animate: false,
    });
  }

  #pin(name, { lat, lon }) {
    const icon = L.divIcon({ className: `pin ${name}`, iconSize: [20, 20] });
    const title = `${name === "from" ? "Start" : "Destination"}; drag to move`;
    const pin = L.marker([lat, lon], {
      icon,
      title,
      draggable: true,
      keyboard: false,
      zIndexOffset: 1000,
    });
    return pin.on("dragend", () => this.onPick(name, this.#placeAt(pin.getLatLng())));
  }

  #placeAt(latlng) {
    const stop = this.stops.at(this.map.latLngToContainerPoint(latlng));
    return stop ? stopPlace(stop) : pointPlace(latlng.lat, latlng.wrap().lng);
  }

  #openPicker(latlng) {
    const place = this.#placeAt(latlng);
    const button = (text, run) => {
      const onclick = () => {
        this.#closePicker();
        run();
      };
      return element("button", { onclick }, text);
    };
    const from = button("From here", () => this.onPick("from", place));
    const onkeydown = ({ key }) => key === "Escape" && this.#closePicker();
    const title = element("strong", {}, place.label);
    const picker = element(
      "div",
      { class: "picker", onkeydown },
      title,
      from,
      button("To here", () => this.onPick("to", place)),
      place.isStop && button("Departures", () => this.onBoard(place)),
    );
    this.map.openPopup(picker, [place.lat, place.lon], { closeButton: false, minWidth: 210 });
    from.focus({ preventScroll: true });
    if (place.isUnnamed) namedPoint(place).then(({ label }) => (title.textContent = label));
  }

  #closePicker() {
    this.map.closePopup();
    byId("map").focus({ preventScroll: true });
  }
}

const extended = (bounds, point) => bounds.extend(point);

/** Journeys can be planned while it fails. */
async function fetchBaseMap() {
  const onFailure = () => (byId("map-problem").hidden = false);
  const baseMap = await getJsonPatiently("basemap", { onFailure });
  byId("map-problem").hidden = true;
  return baseMap;
}

/** Leaflet takes a credit as markup. */
const asMarkup = (text) => element("span", {}, text).innerHTML;

function addTiles(map) {
  const { tiles, tilesCredit } = document.body.dataset;
  if (!tiles) return;
  const layer = L.tileLayer(tiles, { attribution: asMarkup(tilesCredit), maxZoom: 19 }).addTo(map);
  addEventListener("online", () => layer.redraw());
}

/** The bounds of the stops without outliers (Tukey's fences). */
function mainBounds(stops) {
  const [lats, lons] = ["lat", "lon"].map((name) => {
    const sorted = stops.map((stop) => stop[name]).sort((a, b) => a - b);
    const [low, high] = [0.25, 0.75].map((share) => sorted[Math.floor(share * sorted.length)]);
    const reach = 1.5 * (high - low);
    return sorted.filter((value) => value >= low - reach && value <= high + reach);
  });
  return L.latLngBounds([lats[0], lons[0]], [lats.at(-1), lons.at(-1)]);
}
