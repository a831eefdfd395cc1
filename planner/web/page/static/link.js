// The page's address, which holds the query and the chosen journey.

import { isRide } from "./lines.js";
import { OPTION_NAMES, SWITCH_NAMES } from "./options.js";

const QUERY_NAMES = ["from", "to", "via", "date", "time", "arrive_by", ...OPTION_NAMES];

export function readLink() {
  const given = new URLSearchParams(location.search);
  for (const name of ["arrive_by", ...SWITCH_NAMES].filter((one) => given.has(one))) {
    given.set(name, /^(|1|true|yes|on)$/i.test(given.get(name)) ? "true" : ""); // as in the API
  }
  const names = QUERY_NAMES.filter((name) => given.get(name));
  return {
    query: Object.fromEntries(names.map((name) => [name, given.get(name)])),
    page: parseInt(given.get("page"), 10) || 0,
    key: given.get("journey"),
  };
}

/** The address for a query, and for an item of its list. */
export function linkTo(query, { number, key } = {}) {
  const parameters = new URLSearchParams({
    ...query,
    ...(number && { page: number }),
    ...(key && { journey: key }),
  });
  const link = new URL(location.pathname, location.href);
  link.search = String(parameters).replaceAll("%3A", ":").replaceAll("%2C", ",");
  return link.href;
}

export const replaceLink = (link) => history.replaceState(null, "", link);

/** Gives each search that was answered one entry in the browser's history. */
export class SearchHistory {
  #isKept = true; // the present entry is worth going back to
  #edit;

  /** It replaces a search that failed, or one from the same `edit` of a date or a time. */
  add(link, edit) {
    const replaces = !this.#isKept || (edit && edit === this.#edit) || link === location.href;
    if (replaces) replaceLink(link);
    else history.pushState(null, "", link);
    [this.#isKept, this.#edit] = [false, edit];
  }

  keep() {
    this.#isKept = true;
  }

  /** For an entry that the browser has moved to. */
  restart() {
    [this.#isKept, this.#edit] = [true, undefined];
  }
}

/** Names a journey by its rides, as delays and new timetables change its place in the list. */
export function keyOf({ legs }) {
  const rides = legs
    .filter(isRide)
    .map((leg) => [leg.trip_id, ...plannedStops(leg), leg.planned_departure ?? leg.departure]);
  let hash = 0x811c9dc5; // FNV-1a
  for (const letter of JSON.stringify(rides))
    hash = Math.imul(hash ^ letter.codePointAt(0), 0x01000193);
  return (hash >>> 0).toString(36);
}

const plannedStops = (leg) => [(leg.planned_from ?? leg.from).id, (leg.planned_to ?? leg.to).id];

/** Opens the phone's share sheet, or copies the link. True if it was copied. */
export async function share(url) {
  try {
    if (navigator.share && matchMedia("(pointer: coarse)").matches) {
      await navigator.share({ title: document.title, url });
      return false;
    }
    await navigator.clipboard.writeText(url);
    return true;
  } catch (error) {
    if (error.name !== "AbortError") prompt("Copy this link:", url); // plain http has no clipboard
    return false;
  }
}
