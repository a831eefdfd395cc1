// The list of journeys. One is chosen, and shown on the map; it may also be open, with its steps.

import { byId, element } from "./dom.js";
import { ticketList } from "./fares.js";
import { likelyArrival } from "./risk.js";
import { steps } from "./steps.js";
import { summary } from "./summary.js";
import { dateOf, longDate } from "./times.js";

export class JourneyList {
  isLatestFirst = false; // for arrive-by, so that the best journey is at the top
  #items = [];
  #key = null;
  #isOpen = false;
  #openedRides = new Set();

  constructor({ onChoice }) {
    this.onChoice = onChoice;
    byId("journeys").addEventListener("keydown", moveByArrows);
  }

  get chosen() {
    return this.#items.find((item) => item.key === this.#key);
  }

  /** `items` are in order of time. */
  show(items, key = this.#key, isOpen = this.#isOpen) {
    [this.#items, this.#key, this.#isOpen] = [items, key, isOpen];
    const focused = document.activeElement.id;
    const longest = Math.max(1, ...items.map(({ journey }) => journey.duration));
    const days = byDay(this.isLatestFirst ? [...items].reverse() : items).flatMap((own) => [
      element("h2", {}, longDate(own[0].journey.departure)),
      element(
        "ol",
        {},
        own.map((item) => this.#card(item, longest)),
      ),
    ]);
    byId("journeys").replaceChildren(...days);
    placeButtons(this.isLatestFirst);
    byId("found").hidden = !items.length;
    document.body.classList.toggle("has-journeys", items.length > 0);
    if (document.activeElement.id !== focused) byId(focused)?.focus({ preventScroll: true });
  }

  /** Redraws only if something has changed, and keeps the chosen journey where it is on screen. */
  update(items, key) {
    if (key === this.#key && JSON.stringify(items) === JSON.stringify(this.#items)) return;
    const top = () => byId(`journey-${key}`)?.getBoundingClientRect().top;
    const before = top();
    this.show(items, key, this.#isOpen && key === this.#key);
    if (!(before > 0 && before < innerHeight)) return;
    const moved = top() - before;
    for (const scroller of [document.querySelector("main"), window]) scroller.scrollBy(0, moved);
  }

  /** Moves the focus to the first of these journeys, if `button` is the one under the list. */
  focusIfBelow(keys, button) {
    if (button.parentElement !== byId("found").lastElementChild) return;
    const ids = keys.map((key) => `journey-${key}`);
    [...byId("journeys").querySelectorAll(".summary")].find(({ id }) => ids.includes(id))?.focus();
  }

  reveal() {
    byId(`journey-${this.#key}`)?.parentElement.scrollIntoView({ block: "nearest" });
  }

  #card(item, longest) {
    const { journey, key, status } = item;
    const isChosen = key === this.#key;
    const isOpen = isChosen && this.#isOpen;
    const attributes = {
      id: `journey-${key}`,
      class: "summary",
      "aria-expanded": String(isOpen),
      "aria-current": isChosen && "true",
      onclick: () => this.#choose(key, !isOpen),
    };
    return element(
      "li",
      { class: ["journey", isChosen && "chosen", status].filter(Boolean).join(" ") },
      element("button", attributes, summary(item, longest)),
      isOpen && steps(journey, key, this.#openedRides),
      isOpen && !status && likelyArrival(journey),
      isOpen && ticketList(journey),
    );
  }

  #choose(key, isOpen) {
    this.show(this.#items, key, isOpen);
    this.reveal();
    this.onChoice(this.chosen);
  }
}

/** Puts Earlier and Later at the ends of the list that they extend. */
function placeButtons(isLatestFirst) {
  const [above, below] = (isLatestFirst ? ["later", "earlier"] : ["earlier", "later"]).map(byId);
  const { firstElementChild: top, lastElementChild: bottom } = byId("found");
  if (above.parentElement === top) return;
  top.prepend(above);
  bottom.prepend(below);
}

/** Groups consecutive journeys that leave on the same date. */
function byDay(items) {
  const day = (item) => item && dateOf(item.journey.departure);
  const runs = [];
  items.forEach((item, index) => {
    if (day(item) === day(items[index - 1])) runs.at(-1).push(item);
    else runs.push([item]);
  });
  return runs;
}

function moveByArrows(event) {
  const buttons = [...event.currentTarget.querySelectorAll(".summary")];
  const [index, step] = [buttons.indexOf(event.target), { ArrowDown: 1, ArrowUp: -1 }[event.key]];
  if (index < 0 || !step || !buttons[index + step]) return;
  event.preventDefault();
  buttons[index + step].focus();
}
