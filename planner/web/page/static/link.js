// The page's address, which holds the query, the chosen journey, and any open board or trip.

import { searchParameters } from "./api.js";
import { element } from "./dom.js";
import { isRide } from "./lines.js";
import { OPTION_NAMES, SWITCH_NAMES } from "./options.js";

const QUERY_NAMES = ["from", "to", "date", "time", "arrive_by", ...OPTION_NAMES];
const PANEL_NAMES = ["board", "at", "arrivals", "trip", "on", "off"];

let current = location.href; // still the old address when the browser has just moved
let followPanel;

export function readLink() {
  const given = new URLSearchParams(location.search);
  for (const name of ["arrive_by", ...SWITCH_NAMES].filter((one) => given.has(one))) {
    given.set(name, /^(|1|true|yes|on)$/i.test(given.get(name)) ? "true" : ""); // as in the API
  }
  const names = QUERY_NAMES.filter((name) => given.get(name));
  const [via, stays] = ["via", "via_stay"].map((name) => given.getAll(name).filter(Boolean));
  return {
    query: {
      ...Object.fromEntries(names.map((name) => [name, given.get(name)])),
      ...(via.length && { via, ...(stays.length && { via_stay: stays.join(",") }) }),
    },
    page: parseInt(given.get("page"), 10) || 0,
    key: given.get("journey"),
  };
}

/** The address for a query, and for an item of its list. */
export function linkTo(query, { number, key } = {}) {
  const parameters = searchParameters({
    ...query,
    ...(number && { page: number }),
    ...(key && { journey: key }),
  });
  return addressWith(parameters);
}

function addressWith(parameters) {
  const link = new URL(location.pathname, location.href);
  link.search = String(parameters).replaceAll("%3A", ":").replaceAll("%2C", ",");
  return link.href;
}

function moveTo(link, { replaces, state = null }) {
  history[replaces ? "replaceState" : "pushState"](state, "", link);
  current = location.href;
}

/** An open board or trip stays open. */
export function replaceLink(link) {
  moveTo(withPanel(readPanel(), link), { replaces: true, state: history.state });
}

/** `onSearch` follows the back or forward button, unless only the board or the trip differs. */
export function onSearchLink(onSearch) {
  addEventListener("popstate", () => {
    const isSameSearch = withPanel({}, current) === withPanel({});
    current = location.href;
    if (!isSameSearch) onSearch();
    followPanel();
  });
}

export const onPanelLink = (follow) => (followPanel = follow);

export function readPanel() {
  const given = new URLSearchParams(location.search);
  return Object.fromEntries(PANEL_NAMES.map((name) => [name, given.get(name)]));
}

function withPanel(asked, link = location.href) {
  const parameters = new URL(link).searchParams;
  for (const name of PANEL_NAMES) {
    parameters.delete(name);
    if (asked[name]) parameters.set(name, asked[name]);
  }
  return addressWith(parameters);
}

export function openPanel(asked, { replaces = false } = {}) {
  moveTo(withPanel(asked), { replaces, state: replaces ? history.state : { hasOpener: true } });
  followPanel();
}

/** A link to a board or a trip. It can also be opened in another tab. */
export function panelLink(asked, { replaces, ...attributes }, ...content) {
  const onclick = (event) => {
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    openPanel(asked, { replaces });
  };
  const href = withPanel(asked, addressWith(new URLSearchParams()));
  return element("a", { ...attributes, href, onclick }, content);
}

/** Back to what opened it. One that came from a link has nothing before it. */
export function closePanelLink() {
  if (history.state?.hasOpener) history.back();
  else dropPanel();
}

export function dropPanel() {
  const { board, trip } = readPanel();
  if (!board && !trip) return;
  moveTo(withPanel({}), { replaces: true });
  followPanel();
}

/** Gives each search that was answered one entry in the browser's history. */
export class SearchHistory {
  #isKept = true; // the present entry is worth going back to
  #edit;

  /** It replaces a search that failed, or one from the same `edit` of a date or a time. */
  add(link, edit) {
    const replaces = !this.#isKept || (edit && edit === this.#edit) || link === location.href;
    moveTo(link, { replaces });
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
