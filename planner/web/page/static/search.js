// One query, and the pages of its answer that have been fetched.
//
// A page is { query, number, answer }. An item of the list is { journey, key, query, number,
// status }, where `status` is "cancelled", "withdrawn" (no longer in any answer) or undefined.

import { getJson } from "./api.js";
import { tidied } from "./legs.js";
import { isRide } from "./lines.js";
import { keyOf } from "./link.js";
import { dateAndTime, dateOf, shifted } from "./times.js";

export const [EARLIER, LATER] = [-1, 1];

const FARTHEST_PAGE = 15; // a page costs the server as much as all the pages up to it
const PAGES_SEARCHED = { [LATER]: 4, [EARLIER]: 1 }; // for a journey that has moved
const { horizon, firstDate, lastDate } = document.body.dataset;

export class Search {
  #pages = []; // in order of time
  #first; // the page that was fetched first
  #ends = new Set(); // the directions in which there are no more journeys
  #withdrawn = null;
  #assumed = []; // the notes on a date that the query left open

  constructor(query, signal) {
    Object.assign(this, { query, signal });
  }

  async start(number) {
    const { answer } = await this.#fetch(this.query, number);
    // "Now" is made definite, so that pages, refreshes and shared links mean the same time.
    this.#first = { query: { ...this.query, ...dateAndTime(answer.at) }, number, answer };
    this.#pages = [this.#first];
    if (!this.query.date) this.#assumed = answer.notes;
  }

  get answer() {
    return this.#first.answer;
  }

  get notes() {
    return [...new Set([...this.#assumed, ...this.answer.notes])];
  }

  /** In order of time, each journey once: pages can overlap. */
  get items() {
    const listed = (name, status) => this.#pages.flatMap((page) => itemsOf(page, name, status));
    // Every query lists a walk at its own time. Only that of the traveller's query is wanted.
    const wanted = listed("journeys").filter(
      ({ journey, query }) => query === this.#first.query || journey.legs.some(isRide),
    );
    const items = [...new Map(wanted.map((item) => [item.key, item])).values()];
    for (const lost of [...listed("cancelled", "cancelled"), this.#withdrawn].filter(Boolean)) {
      if (items.some(({ key }) => key === lost.key)) continue;
      const index = items.findIndex((item) => departureOf(item) > departureOf(lost));
      items.splice(index < 0 ? items.length : index, 0, lost);
    }
    return items;
  }

  get bestKey() {
    return this.answer.journeys.length ? keyOf(this.answer.journeys[0]) : null;
  }

  get hasLiveSource() {
    return Boolean(this.answer.realtime);
  }

  hasMore(direction) {
    return !this.#ends.has(direction);
  }

  /** Fetches the next journeys in a direction, and gives the keys of those that are new. */
  async extend(direction) {
    const known = new Set(this.items.map(({ key }) => key));
    for await (const page of this.#continuations(direction)) {
      const keys = page.answer.journeys
        .filter((one) => one.legs.some(isRide))
        .map(keyOf)
        .filter((key) => !known.has(key));
      if (!keys.length) continue;
      this.#add([page], direction);
      return keys;
    }
    this.#ends.add(direction);
    return [];
  }

  /** Fetches every page again. */
  async refresh() {
    const pages = [...this.#pages];
    const fresh = await Promise.all(pages.map(({ query, number }) => this.#fetch(query, number)));
    pages.forEach((page, index) => (page.answer = fresh[index].answer));
  }

  /** Whether a journey is in the answer. If a delay moved it to a nearby page, that is added. */
  async find(key) {
    if (this.#pages.some((page) => holds(page, key))) return true;
    for (const direction of [LATER, EARLIER]) {
      const [edge, pages] = [this.#edge(direction), []];
      while (pages.length < PAGES_SEARCHED[direction]) {
        pages.push(await this.#fetch(edge.query, edge.number + direction * (pages.length + 1)));
        if (holds(pages.at(-1), key)) {
          if (edge === this.#edge(direction)) this.#add(pages, direction);
          return true;
        }
        if (!pages.at(-1).answer.journeys.length) break;
      }
    }
    return false;
  }

  /** Keeps this item in the list, as withdrawn, if no page has it. It replaces the one before. */
  retain(item) {
    this.#withdrawn = item && { ...item, status: "withdrawn" };
  }

  /** The pages to try for more: the next one, then those of queries at the end of the list. */
  async *#continuations(direction) {
    const { query, number, answer } = this.#edge(direction);
    const fetchAt = (time, page) => this.#fetch(queryAt(query, time, direction === EARLIER), page);
    if (Math.abs(number) < FARTHEST_PAGE) yield await this.#fetch(query, number + direction);
    const times = endTimes(answer.journeys, direction);
    // Pages stop at the horizon, which may have cut off a slower journey among the last ones.
    if (times.length && isCovered(times[0])) {
      yield await fetchAt(times[0], 0);
      yield await fetchAt(times[0], direction);
    }
    const beyond = shifted(times.at(-1) ?? answer.at, 1000 * direction);
    if (!isCovered(beyond)) return;
    const page = await fetchAt(beyond, 0);
    yield page;
    const next = page.answer.next_service; // after a gap that is longer than the horizon
    if (next && isCovered(next) && direction * (Date.parse(next) - Date.parse(beyond)) > 0)
      yield await this.#fetch(queryAt(query, next, false), 0);
  }

  #edge(direction) {
    return this.#pages.at(direction === LATER ? -1 : 0);
  }

  /** `pages` has the nearest first. */
  #add(pages, direction) {
    if (direction === LATER) this.#pages.push(...pages);
    else this.#pages.unshift(...[...pages].reverse());
  }

  async #fetch(query, number) {
    // The longest horizon, as a traveller wants the next journeys however far off they are.
    const parameters = { ...query, page: number, horizon, details: true, fallbacks: true };
    return { query, number, answer: await getJson("api/journeys", parameters, this.signal) };
  }
}

/** The same query, leaving at or arriving by another time. */
export function queryAt(query, time, isArriveBy) {
  const changed = { ...query, ...dateAndTime(time), arrive_by: "true" };
  if (!isArriveBy) delete changed.arrive_by;
  return changed;
}

function itemsOf({ query, number, answer }, name, status) {
  const journeys = [...(answer[name] ?? [])];
  if (answer.arrive_by) journeys.reverse(); // the API lists the latest first
  return journeys.map((one) => ({ journey: tidied(one), key: keyOf(one), query, number, status }));
}

const departureOf = ({ journey }) => Date.parse(journey.departure);

const holds = ({ answer }, key) =>
  [...answer.journeys, ...(answer.cancelled ?? [])].some((journey) => keyOf(journey) === key);

/** The departures going later, or the arrivals going earlier, in order and in the origin's time. */
function endTimes(journeys, direction) {
  return journeys
    .map((one) => (direction === LATER ? one.departure : shifted(one.arrival, 0, one.departure)))
    .sort((one, other) => direction * (Date.parse(one) - Date.parse(other)));
}

const isCovered = (time) => firstDate <= dateOf(time) && dateOf(time) <= lastDate;
