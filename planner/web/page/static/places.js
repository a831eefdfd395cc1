// A place is { value, label, detail }: `value` goes to the API, and the rest is shown.

import { getJson, isApiError } from "./api.js";
import { shortList } from "./wording.js";

const WHOLE_PLACE = "place:"; // before a stop's id: its station, and the nearby stops of its name

export function pointPlace(lat, lon, label = undefined) {
  const value = `${+lat.toFixed(5)},${+lon.toFixed(5)}`;
  return { value, label: label ?? `Point at ${lat.toFixed(4)}, ${lon.toFixed(4)}`, lat, lon };
}

/** The whole place of a stop. A traveller who picks a name does not mean one of its platforms. */
export function stopPlace({ id, name, lat, lon, routes = [], near, code }) {
  if (id === null) return pointPlace(lat, lon);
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

/** The stop or the point that the server takes a text for; null if it rejects the text. */
export async function lookUp(text, signal) {
  try {
    const { stop } = await getJson("api/departures", { stop: text, k: 1 }, signal);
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
