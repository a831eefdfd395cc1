// The chosen journey on the map.

import { badge, colorOf, isRide } from "./lines.js";
import { themeColor } from "./map-stops.js";

const LONGEST_BADGE = 8; // letters; a longer name would hide its line
const QUIET = { interactive: false, keyboard: false };

export const latLngs = (coordinates) => coordinates.map(([lon, lat]) => [lat, lon]);

const isPlaced = (stop) => stop.lat !== null;

/** Its `layers`, the `stops` to name, and the `obstacles` that names should keep clear of. */
export function drawnRoute({ legs }) {
  const drawn = legs.filter((leg) => leg.coordinates.length > 1);
  const rides = drawn.filter(isRide);
  const badges = rides.filter((leg) => leg.route.length <= LONGEST_BADGE).map(badgeMarker);
  const ends = [legs[0].from, legs.at(-1).to, ...rides.flatMap((leg) => [leg.from, leg.to])].filter(
    isPlaced,
  );
  const byName = new Map(ends.filter(({ id }) => id !== null).map((stop) => [stop.name, stop]));
  const middles = badges
    .map((marker) => marker.getLatLng())
    .map(({ lat, lng }) => ({ lat, lon: lng }));
  return {
    layers: [...rides.map(casing), ...drawn.map(line), ...rides.flatMap(rings), ...badges],
    stops: [...byName.values()],
    obstacles: [...ends, ...middles],
  };
}

/** An edge that keeps a line of any colour apart from the ground. */
function casing(leg) {
  return L.polyline(latLngs(leg.coordinates), {
    ...QUIET,
    color: themeColor("--ink"),
    opacity: 0.55,
    weight: 8.5,
  });
}

function line(leg) {
  const style = isRide(leg)
    ? { color: colorOf(leg), weight: 6, className: "ride" }
    : { color: themeColor("--ink"), weight: 4, dashArray: "1 8", className: "walk" };
  return L.polyline(latLngs(leg.coordinates), { ...QUIET, ...style });
}

function rings(leg) {
  const style = { ...QUIET, color: colorOf(leg), fillColor: "#fff", fillOpacity: 1 };
  return leg.calls.flatMap(({ stop }, index) => {
    const isEnd = index === 0 || index === leg.calls.length - 1;
    const size = isEnd ? { radius: 6, weight: 3 } : { radius: 2, stroke: false };
    return isPlaced(stop) ? [L.circleMarker([stop.lat, stop.lon], { ...style, ...size })] : [];
  });
}

function badgeMarker(leg) {
  const middle = L.LineUtil.polylineCenter(latLngs(leg.coordinates), L.CRS.EPSG3857);
  const html = badge(leg, { "aria-hidden": "true" });
  return L.marker(middle, {
    ...QUIET,
    icon: L.divIcon({ html, className: "map-badge", iconSize: [0, 0] }),
  });
}
