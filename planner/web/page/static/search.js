// One query, and the pages of its answer that have been fetched.

import { ask } from "./api.js";
import { keyOf } from "./link.js";
import { dateOf } from "./times.js";

export class Search {
  #pages = new Map();
  #ends = new Set(); // the directions, -1 and 1, in which there are no more
  #isStale = false;

  constructor(query, signal) {
    Object.assign(this, { query, signal });
  }

  /** Fetches a first page. */
  async start(page) {
    this.answer = await this.#fetch(this.query, page);
    this.notes = this.answer.notes;
    this.#pages.set(page, this.answer);
  }

  /** The query with "now" made definite, so that pages and shared links mean the same time. */
  get pinned() {
    const { at } = this.answer;
    return { ...this.query, date: dateOf(at), time: at.slice(11, 19).replace(/:00$/, "") };
  }

  /** { journey, page, key } in order of time, whereas the API lists arrive-by backwards. */
  get items() {
    const pages = [...this.#pages].sort(([one], [other]) => one - other);
    const items = pages.flatMap(([page, { journeys }]) =>
      (this.answer.arrive_by ? [...journeys].reverse() : journeys).map((journey) => ({
        journey,
        page,
        key: keyOf(journey),
      })),
    );
    // A delay can move a journey on to the next page between two requests.
    return [...new Map(items.map((item) => [item.key, item])).values()];
  }

  get bestKey() {
    return this.answer.journeys.length ? keyOf(this.answer.journeys[0]) : null;
  }

  hasMore(direction) {
    return !this.#ends.has(direction);
  }

  /** Fetches the page before (-1) or after (1) those at hand, and gives its journeys' keys. */
  async extend(direction) {
    const page = (direction < 0 ? Math.min : Math.max)(...this.#pages.keys()) + direction;
    const answer = await this.#fetch(this.pinned, page);
    if (answer.journeys.length) this.#pages.set(page, answer);
    else this.#ends.add(direction);
    return answer.journeys.map(keyOf);
  }

  get hasLiveSource() {
    const { realtime } = this.answer;
    return Boolean(realtime?.is_live || realtime?.problems.length);
  }

  /** Fetches every page again. True if anything has changed, or the try before had failed. */
  async refresh() {
    const numbers = [...this.#pages.keys()];
    const before = this.#isStale ? null : JSON.stringify([...this.#pages]);
    this.#isStale = true;
    const answers = await Promise.all(numbers.map((page) => this.#fetch(this.pinned, page)));
    numbers.forEach((page, index) => this.#pages.set(page, answers[index]));
    [this.answer, this.#isStale] = [answers[0], false];
    return JSON.stringify([...this.#pages]) !== before;
  }

  #fetch(query, page) {
    // The longest horizon, as a traveller wants the next journeys however far off they are.
    const { horizon } = document.body.dataset;
    return ask("api/journeys", { ...query, page, horizon, details: true }, this.signal);
  }
}
