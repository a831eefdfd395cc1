// A place is { value, label, detail }: `value` goes to the API, and the rest is shown.

import { getJson, isApiError } from "./api.js";
import { capitalised, shortList } from "./wording.js";

const WHOLE_PLACE = "place:"; // before a stop's id: its station, and the nearby stops of its name

const NEAR = 100; // metres, within which an address names a point
const AT = 20; // metres, within which the point is at it
const { hasMap } = document.body.dataset;

export function pointPlace(lat, lon, label = undefined) {
  const value = `${+lat.toFixed(5)},${+lon.toFixed(5)}`;
  const unnamed = `Point at ${lat.toFixed(4)}, ${lon.toFixed(4)}`;
  return { value, label: label ?? unnamed, lat, lon, isUnnamed: !label };
}

/** The same point, called by the nearest address if there is one. */
export async function namedPoint(point, signal = undefined) {
  if (!hasMap) return point;
  try {
    const parameters = { text: point.value, kind: "address,street,place", limit: 1 };
    const [nearest] = (await getJson("api/places", parameters, signal)).places;
    if (!(nearest?.metres <= NEAR)) return point;
    const label = nearest.metres <= AT ? nearest.name : `Near ${nearest.name}`;
    return { ...point, label, isUnnamed: false };
  } catch (error) {
    if (isApiError(error)) return point;
    throw error;
  }
}

/** Stops, addresses and named places. Of equal matches, that nearest to the place `near` is first. */
export async function suggestions(text, { limit, near, onlyStops }, signal) {
  if (onlyStops || !hasMap) {
    const { stops } = await getJson("api/stops", { text, limit, by_place: true }, signal);
    return stops.map(stopPlace);
  }
  const position = near?.lat != null && { near: `${near.lat},${near.lon}` };
  const { places } = await getJson("api/places", { text, limit, stops: true, ...position }, signal);
  return places.map(foundPlace);
}

/** A suggestion, or one of an error's candidates. */
export function foundPlace(found) {
  if (found.id != null) return stopPlace(found);
  const { place_id: value, name, lat, lon, kind, category, district, town, near } = found;
  const what = (category ?? kind)?.replaceAll("_", " ");
  const where = [near, district, town].filter((part) => part && part !== name).join(", ");
  const detail = [what && capitalised(what), where].filter(Boolean).join(" · ");
  return { value, label: name, detail, lat, lon };
}

/** The whole place of a stop. A traveller who picks a name does not mean one of its platforms. */
export function stopPlace({ id, name, lat, lon, routes = [], near, code }) {
  const lines = routes.length && `${routes.length > 1 ? "Lines" : "Line"} ${shortList(routes)}`;
  const namesake = near && `${code || id}, near ${near}`; // the API gives `near` only for those
  const detail = [namesake, lines].filter(Boolean).join(" · ");
  return { value: WHOLE_PLACE + id, label: name, detail, lat, lon, isStop: true };
}

/** The place that `LAT,LON` stands for, if the text is that. */
export function typedPoint(text) {
  const match = text.match(/^\s*(-?\d+\.\d+)\s*,\s*(-?\d+\.\d+)\s*$/);
  return match && pointPlace(+match[1], +match[2]);
}

/** Whether the API gives this place no other name than its coordinates. */
export const isPoint = ({ id, name }) => id === null && /^[-+\d\s.,e]+$/.test(name);

/** The place that the server takes a text for; null if it rejects the text. */
export async function lookUp(text, signal) {
  const [, label, position] = text.match(/^(?:(.+)@)?([^@]*)$/) ?? [];
  const point = typedPoint(position ?? "");
  if (point)
    return {
      ...(label ? { ...point, label, isUnnamed: false } : await namedPoint(point, signal)),
      value: text,
    };
  try {
    const { stop } = await getJson("api/departures", { stop: text, k: 1 }, signal);
    const { name, lat, lon } = stop;
    if (stop.id === null)
      return { ...pointPlace(lat, lon, isPoint(stop) ? undefined : name), value: text };
    // A typed name is sent as typed, so that the answer says which match was taken.
    const isId = [stop.id, stop.code].includes(text);
    return { ...stopPlace(stop), ...(!isId && { value: text }) };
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
