// The chosen journey on the map.

import { themeColor } from "./colors.js";
import { isRide, strokeOf } from "./lines.js";
import { isUnscheduled, zoneLayers } from "./on-demand.js";

const INERT = { interactive: false };
const DASHES = { walk: "1 8", bike: "8 8", car: null };

export const latLngs = (coordinates) => coordinates.map(([lon, lat]) => [lat, lon]);

const isPlaced = (stop) => stop.lat !== null;
const hasLine = (leg) => leg.coordinates.length > 1;

export const ridesOf = ({ legs }) => legs.filter(hasLine).filter(isRide);

/** The origin and the destination, then the stops where a ride or a drive starts or ends. */
export function endsOf(journey) {
  const { legs } = journey;
  const ends = ridesOf(journey).flatMap((leg) => [leg.from, leg.to]);
  const carParks = legs.filter(({ mode }) => mode === "car").flatMap((leg) => [leg.from, leg.to]);
  return [legs[0].from, legs.at(-1).to, ...ends, ...carParks].filter(isPlaced);
}

export function routeLayers(journey) {
  const rides = ridesOf(journey);
  return [
    ...rides.flatMap(zoneLayers),
    ...rides.map(casing),
    ...journey.legs.filter(hasLine).map(line),
    ...rides.flatMap(rings),
  ];
}

export function stopRing({ lat, lon }) {
  const style = { color: themeColor("--accent"), fillColor: "#fff", fillOpacity: 1 };
  return L.circleMarker([lat, lon], { ...INERT, ...style, radius: 8, weight: 4 });
}

/** An outline, so that a line of any colour stands out from the background. */
function casing(leg) {
  return L.polyline(latLngs(leg.coordinates), {
    ...INERT,
    color: themeColor("--ink"),
    opacity: 0.55,
    weight: 8.5,
  });
}

function line(leg) {
  const style = isRide(leg)
    ? {
        color: strokeOf(leg),
        weight: 6,
        className: "ride",
        dashArray: isUnscheduled(leg) ? "6 10" : null,
      }
    : { color: themeColor("--ink"), weight: 4, dashArray: DASHES[leg.mode], className: leg.mode };
  return L.polyline(latLngs(leg.coordinates), { ...INERT, ...style });
}

function rings(leg) {
  const style = { ...INERT, color: strokeOf(leg), fillColor: "#fff", fillOpacity: 1 };
  return leg.calls.flatMap(({ stop }, index) => {
    const isEnd = index === 0 || index === leg.calls.length - 1;
    const size = isEnd ? { radius: 6, weight: 3 } : { radius: 2, stroke: false };
    return isPlaced(stop) ? [L.circleMarker([stop.lat, stop.lon], { ...style, ...size })] : [];
  });
}
