// One query, and the pages of its answer that have been fetched.
//
// A page is { query, number, answer }. An item of the list is { journey, key, query, number,
// status }, where `status` is "cancelled", "withdrawn" (no longer in any answer) or undefined.

import { getJson } from "./api.js";
import { tidied } from "./legs.js";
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
    const items = [...new Map(listed("journeys").map((item) => [item.key, item])).values()];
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
      const keys = page.answer.journeys.map(keyOf).filter((key) => !known.has(key));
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

  /** Keeps an item that the answer no longer has in the list; or, with null, lets it go. */
  set withdrawn(item) {
    this.#withdrawn = item && { ...item, status: "withdrawn" };
  }

  /** The next page; then, as pages end at the horizon, queries from the end of the list. */
  async *#continuations(direction) {
    const { query, number } = this.#edge(direction);
    if (Math.abs(number) < FARTHEST_PAGE) yield await this.#fetch(query, number + direction);
    const journeys = this.#pages.flatMap((page) => page.answer.journeys);
    if (!journeys.length) return;
    const start = justBeyond(journeys, direction);
    if (dateOf(start) < firstDate || dateOf(start) > lastDate) return;
    const page = await this.#fetch(queryAt(query, start, direction === EARLIER), 0);
    yield page;
    const next = page.answer.next_service;
    if (next && direction * (Date.parse(next) - Date.parse(start)) > 0 && dateOf(next) <= lastDate)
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
    const parameters = { ...query, page: number, horizon, details: true };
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

/** A second after the last departure, or before the first arrival, in the origin's time. */
function justBeyond(journeys, direction) {
  const end = direction === LATER ? "departure" : "arrival";
  const farthest = journeys.reduce((one, other) =>
    direction * (Date.parse(other[end]) - Date.parse(one[end])) > 0 ? other : one,
  );
  return shifted(farthest[end], 1000 * direction, farthest.departure);
}
