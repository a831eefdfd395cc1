// Live vehicles on the map: all that are in view, or those on the lines of what is drawn.

import { getJson, isApiError, latestOnly } from "./api.js";
import { element } from "./dom.js";
import { badge, isRide, rideName, shortName, strokeOf } from "./lines.js";
import { clockOf, dateAndTime } from "./times.js";

const REFRESH_EVERY = 15_000; // milliseconds
const MOVE_PAUSE = 200; // milliseconds, as one change of view may end several moves
const MOST_VEHICLES = 300;
const MOST_BADGES = 40; // with more vehicles in view, each is a dot
const MOST_ROUTES = 20; // the server's limit
const BADGE_LETTERS = 5;

export class VehicleLayer {
  #markers = new Map(); // by vehicle id
  #newSignal = latestOnly();
  #rides = [];
  #time = {};
  #timer;

  /** `onTrip` is called with the run_id of a vehicle that was clicked. */
  constructor(map, { onTrip }) {
    Object.assign(this, { map, onTrip });
    map.on("moveend", () => this.#refreshIn(MOVE_PAUSE));
    document.addEventListener("visibilitychange", () => this.#refreshIn(0));
  }

  /** The vehicles of this journey stand out. Its time decides whether a capture is replayed. */
  follow(journey) {
    this.#rides = journey?.legs.filter(isRide) ?? [];
    this.#time = journey ? dateAndTime(journey.departure) : {};
    this.#refreshIn(MOVE_PAUSE);
  }

  #refreshIn(pause) {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#refresh(), pause);
  }

  async #refresh() {
    if (document.hidden) return;
    const timer = this.#timer;
    const routes = [...new Set(this.#rides.map((ride) => ride.route_id))].slice(0, MOST_ROUTES);
    const box = boxOf(this.map);
    const parameters = { ...this.#time, box, limit: MOST_VEHICLES, route_id: routes };
    try {
      this.#show((await getJson("api/vehicles", parameters, this.#newSignal())).vehicles);
    } catch (error) {
      if (!isApiError(error)) return;
      this.#show([]); // an old position would mislead
    }
    if (this.#timer === timer) this.#refreshIn(REFRESH_EVERY);
  }

  #show(vehicles) {
    const before = this.#markers;
    this.#markers = new Map();
    for (const vehicle of vehicles) {
      const marker = before.get(vehicle.id) ?? L.marker([0, 0], { keyboard: false });
      before.delete(vehicle.id);
      this.#markers.set(vehicle.id, this.#dress(marker, vehicle, vehicles.length > MOST_BADGES));
    }
    for (const gone of before.values()) gone.remove();
  }

  #dress(marker, vehicle, isCrowded) {
    const isOwn = this.#rides.some((ride) => ride.run_id && ride.run_id === vehicle.run_id);
    const html = symbol(vehicle, isCrowded && !isOwn);
    const className = `vehicle${isOwn ? " own" : ""}`;
    if (marker.look !== className + html.outerHTML)
      marker.setIcon(L.divIcon({ html, className, iconSize: [0, 0] }));
    marker.look = className + html.outerHTML;
    marker.off("click").on("click", () => vehicle.run_id && this.onTrip(vehicle.run_id));
    marker.setLatLng([vehicle.lat, vehicle.lon]).setZIndexOffset(isOwn ? 900 : 500);
    return marker.addTo(this.map);
  }
}

function symbol(vehicle, isDot) {
  const { headsign, timestamp, bearing } = vehicle;
  const title = `${rideName(vehicle)}${headsign ? ` to ${headsign}` : ""}, at ${clockOf(timestamp)}`;
  const name = shortName(vehicle);
  return element(
    "span",
    { role: "img", title, "--line": strokeOf(vehicle) },
    bearing !== null && !isDot && element("span", { class: "heading", "--angle": `${bearing}deg` }),
    badge(vehicle, isDot || name.length > BADGE_LETTERS ? "" : name),
  );
}

/** The view with a margin, as the API takes it. */
function boxOf(map) {
  const view = map.getBounds().pad(0.2);
  const [south, north] = [Math.max(view.getSouth(), -90), Math.min(view.getNorth(), 90)];
  const isWhole = view.getEast() - view.getWest() >= 360;
  const sides = [view.getSouthWest(), view.getNorthEast()].map((corner) => corner.wrap().lng);
  const [west, east] = isWhole ? [-180, 180] : sides;
  return [south, west, north, east].map((degrees) => degrees.toFixed(4)).join();
}
