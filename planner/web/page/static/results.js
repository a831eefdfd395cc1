// The answer to the present query: its list, its notices, more pages, and live refreshes.

import { alertBox } from "./alerts.js";
import { isApiError } from "./api.js";
import { announce, byId } from "./dom.js";
import { STREET_WORDS } from "./lines.js";
import { linkTo, replaceLink, share } from "./link.js";
import { JourneyList } from "./list.js";
import * as notices from "./notices.js";
import { SAFE_CHANCE, basisOf, chanceOf } from "./risk.js";
import { EARLIER, LATER, queryAt } from "./search.js";
import { zoneName } from "./time-label.js";
import { clockOf, dateOf, offsetOf, shifted } from "./times.js";
import { capitalised, counted } from "./wording.js";

const { errorNotice, liveNotice, messageNotice, setNotices, textNotice } = notices;

const REFRESH_EVERY = 30_000; // milliseconds, with live times
const DIRECTIONS = { earlier: EARLIER, later: LATER };
const LINK_GONE = "The journey in this link is no longer offered. These are the nearest to it.";
const LOSSES = {
  cancelled: "The journey that you chose is cancelled. Choose another.",
  withdrawn:
    "The journey that you chose is no longer offered. With the latest times, it misses a " +
    "change or another journey is better.",
};

export class Results {
  search = null; // the one that is shown
  #isPicked = false; // the traveller or a link chose the journey, and not the page
  #isRefreshing = false;
  #isRefreshDue = false; // one was asked for during another, whose answer may be older

  /** `onQuery` is called with a query that a notice's button offers. */
  constructor({ map, onQuery }) {
    Object.assign(this, { map, onQuery });
    this.list = new JourneyList({ onChoice: (item) => this.#picked(item) });
    for (const id of Object.keys(DIRECTIONS)) {
      byId(id).addEventListener("click", () => this.#extend(id));
    }
    byId("safer").addEventListener("click", () =>
      onQuery({ ...this.search.query, min_chance: String(SAFE_CHANCE) }),
    );
    byId("share").addEventListener("click", () => this.#share());
    document.addEventListener("visibilitychange", () => this.#refresh());
    addEventListener("online", () => this.#refresh());
    setInterval(() => this.#refresh(), REFRESH_EVERY);
  }

  set isBusy(isBusy) {
    if (isBusy) byId("results").setAttribute("aria-busy", "true");
    else byId("results").removeAttribute("aria-busy");
    byId("waiting").hidden = !isBusy;
  }

  get isBusy() {
    return byId("results").hasAttribute("aria-busy");
  }

  startWaiting() {
    this.isBusy = true;
    setNotices("error");
  }

  /** Shows no journeys, but an error, or else a hint. */
  clear({ error = null, hint = "" }) {
    [this.search, this.isBusy] = [null, false];
    this.list.show([]);
    this.map.showJourney(null);
    notices.clearNotices();
    setNotices("error", error);
    showHint(hint);
  }

  /** `key` names the journey of a link. */
  show(search, key) {
    const items = search.items;
    [this.search, this.isBusy] = [search, false];
    this.#isPicked = items.some((item) => item.key === key);
    this.list.isLatestFirst = search.answer.arrive_by;
    this.list.show(
      items,
      this.#isPicked ? key : search.bestKey,
      this.#isPicked || Boolean(search.query.by),
    );
    this.map.showJourney(this.list.chosen?.journey);
    showHint("");
    notices.clearNotices();
    this.#showState();
    if (key && !this.#isPicked && items.length) setNotices("choice", textNotice(LINK_GONE));
    announce(`${counted(items.filter(({ status }) => !status).length, "journey")} found`);
  }

  /** Scrolls to the chosen journey, and to the notices unless a link chose that journey. */
  reveal() {
    this.list.reveal();
    if (!this.#isPicked || this.list.chosen?.status) revealNotices();
  }

  #showState() {
    const { answer, notes } = this.search;
    setNotices(
      "answer",
      answer.reason && messageNotice(answer.reason, this.#remedy()),
      liveNotice(answer.realtime),
      (answer.alerts ?? []).map(alertBox),
      notes.map((text) => messageNotice(text, this.#otherWay(text))),
      arriveByNotice(answer),
    );
    for (const [id, direction] of Object.entries(DIRECTIONS)) {
      const hasMore = this.search.hasMore(direction);
      byId(id).hidden = Boolean(this.search.query.by); // streets have no timetable
      byId(id).setAttribute("aria-disabled", !hasMore);
      byId(id).querySelector("span").textContent = hasMore ? capitalised(id) : `Nothing ${id}`;
    }
    this.#showChances();
    if (this.#isPicked) this.#showLoss();
  }

  /** Says what the chances rest on, and offers safer journeys if some are risky. */
  #showChances() {
    const { items, query, answer } = this.search;
    const offered = items.filter(({ status }) => !status).map(({ journey }) => chanceOf(journey));
    const chances = offered.filter((chance) => chance !== null);
    const isRisky = chances.some((chance) => chance < SAFE_CHANCE);
    byId("safer").hidden = !isRisky || query.min_chance >= SAFE_CHANCE;
    byId("chances").hidden = !chances.length;
    if (chances.length)
      byId("chances").firstElementChild.textContent = basisOf(answer.observations);
  }

  #showLoss() {
    const loss = LOSSES[this.list.chosen?.status];
    setNotices("choice", loss && textNotice(loss));
  }

  /** The button for what the reason for an empty list suggests, if any. */
  #remedy() {
    const { reason, next_service: next, at } = this.search.answer;
    const changes = reason.match(/`max_transfers=(\d+)`/)?.[1];
    const action = (label, changed) => ({ label, run: () => this.onQuery(changed()) });
    if (changes && +changes <= +document.body.dataset.mostTransfers) {
      const changed = () => ({ ...this.search.query, max_transfers: changes });
      return action(`Allow ${counted(+changes, "change")}`, changed);
    }
    if (!next || changes) return null;
    const label = dateOf(next) === dateOf(at) ? "Show that time" : "Show that day";
    return action(label, () => queryAt(this.search.query, this.search.answer.next_service, false));
  }

  /** The button for a note that going all the way on streets is quicker. */
  #otherWay(note) {
    const by = note.match(/`by=(walk|bike|car)`/)?.[1];
    const run = () => {
      const { access, egress, ...rest } = this.search.query;
      this.onQuery({ ...rest, by });
    };
    return by && { label: `Go ${STREET_WORDS[by].manner}`, run };
  }

  #picked(item) {
    this.#isPicked = true;
    this.map.showJourney(item.journey);
    replaceLink(linkTo(item.query, item));
    if (!item.status) setNotices("choice");
  }

  async #extend(id) {
    const { search } = this;
    if (!search.hasMore(DIRECTIONS[id]) || this.isBusy) return;
    this.startWaiting();
    try {
      const keys = await search.extend(DIRECTIONS[id]);
      this.list.show(search.items);
      this.#showState();
      announce(counted(keys.length, `${id} journey`));
      this.list.focusIfBelow(keys, byId(id));
    } catch (error) {
      if (!isApiError(error)) return;
      setNotices(
        "error",
        errorNotice(error, () => this.#extend(id)),
      );
      revealNotices();
    }
    this.isBusy = false;
  }

  async #refresh() {
    const { search } = this;
    if (!search?.hasLiveSource || document.hidden) return;
    this.#isRefreshDue = this.#isRefreshing;
    if (this.#isRefreshing) return;
    this.#isRefreshing = true;
    try {
      await search.refresh();
      if (this.#isPicked && search === this.search) await this.#findChosen(search);
      if (search === this.search) this.#showRefreshed();
    } catch (error) {
      if (isApiError(error)) setNotices("error", textNotice(notices.NOT_UPDATED));
    } finally {
      this.#isRefreshing = false;
    }
    if (this.#isRefreshDue) this.#refresh();
  }

  /** The traveller may choose another while the pages are being searched. */
  async #findChosen(search) {
    const { key } = this.list.chosen;
    await search.find(key);
    if (search === this.search && key !== this.list.chosen.key) await this.#findChosen(search);
  }

  #showRefreshed() {
    const before = this.list.chosen;
    this.search.retain(this.#isPicked ? before : null);
    const { items, bestKey } = this.search;
    const isListed = ({ key, status }) => key === before?.key && !status;
    const keepsChoice = this.#isPicked || items.some(isListed);
    this.list.update(items, keepsChoice ? before.key : bestKey);
    const { chosen } = this.list;
    this.map.showJourney(chosen?.journey, { keepView: Boolean(before) });
    setNotices("error");
    this.#showState();
    if (this.#isPicked && chosen.number !== before.number)
      replaceLink(linkTo(chosen.query, chosen));
  }

  async #share() {
    const item = this.list.chosen ?? this.search.items[0];
    const label = byId("share").querySelector("span");
    if (!(await share(linkTo(item.query, item)))) return;
    label.textContent = "Link copied";
    announce(label.textContent);
    setTimeout(() => (label.textContent = "Share"), 2500);
  }
}

function showHint(content) {
  byId("hint").replaceChildren(...[content].flat());
  byId("hint").hidden = !content;
}

export function revealNotices() {
  if (notices.hasNotices()) byId("notices").scrollIntoView({ block: "nearest" });
}

/** The time of a query is the origin's, whereas a traveller may take it for the destination's. */
function arriveByNotice({ arrive_by: isArriveBy, at, from, to, journeys }) {
  const [first] = journeys;
  if (!isArriveBy || !first || offsetOf(first.departure) === offsetOf(first.arrival)) return null;
  const there = shifted(at, 0, first.arrival);
  if (there === at) return null; // the clocks change during the journey
  const zone = zoneName({ time: there, zone: first.legs.at(-1).arrival_zone });
  const [start, end] = [from.id ? from.name : "the start", to.id ? to.name : "the destination"];
  return textNotice(`${clockOf(at)} is the time at ${start}: ${clockOf(there)} ${zone} at ${end}.`);
}
