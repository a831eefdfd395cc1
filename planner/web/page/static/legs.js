// A journey's legs as the page shows them.

import { isRide } from "./lines.js";
import { minutesBetween, shifted } from "./times.js";

const NO_LENGTH = 10; // metres
const NO_TIME = { atEnd: 30, inChange: 60 }; // seconds

/** Drops walks of no length, gives the outer walks their ride's delay, and each ride its `change`. */
export function tidied(journey) {
  const hasRide = journey.legs.some(isRide);
  const changeOnto = (index) => journey.changes?.find(({ leg }) => leg === index);
  const allLegs = journey.legs.map((leg, index) => ({ ...leg, change: changeOnto(index) }));
  const kept = allLegs.filter((leg, index, all) => !hasRide || !isEmptyWalk(leg, index, all));
  const legs = kept.map((leg, index) => {
    if (isRide(leg) || !hasRide) return leg;
    if (index === 0) return withDelay(leg, kept.find(isRide), "departure");
    return index === kept.length - 1 ? withDelay(leg, kept.findLast(isRide), "arrival") : leg;
  });
  // Tickets name their legs by position among all of them.
  return { ...journey, allLegs, legs, departure: legs[0].departure, arrival: legs.at(-1).arrival };
}

function isEmptyWalk(leg, index, legs) {
  const isAtEnd = index === 0 || index === legs.length - 1;
  const isBrief = leg.duration <= (isAtEnd ? NO_TIME.atEnd : NO_TIME.inChange);
  return leg.mode === "walk" && leg.metres < NO_LENGTH && isBrief;
}

function withDelay(walk, ride, end) {
  const planned = `planned_${end}`;
  if (!ride[planned]) return walk;
  const delay = Date.parse(ride[end]) - Date.parse(ride[planned]);
  return { ...walk, [planned]: shifted(walk[end], -delay), [`${end}_delay`]: ride[`${end}_delay`] };
}

export const hasLength = (walk) => walk.metres >= NO_LENGTH;

/** Of the street leg at `index`. They never exceed the minutes between the clock times around it. */
export function streetMinutes(legs, index) {
  const [before, walk, after] = [legs[index - 1], legs[index], legs[index + 1]];
  const available = minutesBetween(
    before?.arrival ?? walk.departure,
    after?.departure ?? walk.arrival,
  );
  const isBetweenRides = before && after && isRide(before) && isRide(after);
  return isBetweenRides ? Math.min(Math.ceil(walk.duration / 60), available) : available;
}
