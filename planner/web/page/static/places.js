// A place is { value, label, detail }: `value` goes to the API, and the rest is shown.

import { getJson, isApiError } from "./api.js";
import { shortList } from "./wording.js";

const SAME_PLACE_METRES = 500; // within which the API takes stops of one name for one place

export function pointPlace(lat, lon, label = undefined) {
  const value = `${+lat.toFixed(5)},${+lon.toFixed(5)}`;
  return { value, label: label ?? `Point at ${lat.toFixed(4)}, ${lon.toFixed(4)}`, lat, lon };
}

export function stopPlace({ id, name, lat, lon, routes = [] }) {
  if (id === null) return pointPlace(lat, lon);
  return { value: id, label: name, detail: shortList(routes), lat, lon };
}

/** The two sides of a street become one suggestion, which the API is asked for by name. */
export function suggestedPlaces(stops, isComplete) {
  return [...new Set(stops.map((stop) => stop.name))].flatMap((name) => {
    const named = stops.filter((stop) => stop.name === name);
    const mayBeMore = !isComplete && name === stops.at(-1).name;
    const isAnId = stops.some((stop) => stop.id === name || stop.code === name);
    if (named.length === 1 || mayBeMore || isAnId || !areClose(named)) return named.map(stopPlace);
    const routes = [...new Set(named.flatMap((stop) => stop.routes))];
    return [stopPlace({ ...named[0], id: name, routes })];
  });
}

function areClose(stops) {
  if (stops.some((stop) => stop.lat === null)) return false;
  const points = stops.map((stop) => L.latLng(stop.lat, stop.lon));
  return points.every((one) => points.every((other) => one.distanceTo(other) < SAME_PLACE_METRES));
}

/** The place that `LAT,LON` stands for, if the text is that. */
export function typedPoint(text) {
  const match = text.match(/^\s*(-?\d+\.\d+)\s*,\s*(-?\d+\.\d+)\s*$/);
  return match && pointPlace(+match[1], +match[2]);
}

/** The stop or the point that the server takes a text for; null if it rejects the text. */
export async function lookUp(text, signal) {
  try {
    const { stop } = await getJson("api/departures", { stop: text, k: 1 }, signal);
    return { ...stopPlace(stop), value: text };
  } catch (error) {
    if (isApiError(error) && !error.isTemporary) return null;
    throw error;
  }
}

export function ownPosition() {
  return new Promise((resolve, reject) => {
    const found = ({ coords }) =>
      resolve(pointPlace(coords.latitude, coords.longitude, "My position"));
    navigator.geolocation.getCurrentPosition(found, reject, { timeout: 15_000 });
  });
}
