// The list of journeys. One is chosen, and shown on the map; it may also be open, with its steps.

import { byId, element } from "./dom.js";
import { steps } from "./steps.js";
import { summary } from "./summary.js";
import { dateOf, dayName } from "./times.js";

export class JourneyList {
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

  show(items, key = this.#key, isOpen = this.#isOpen) {
    [this.#items, this.#key, this.#isOpen] = [items, key, isOpen];
    const focused = document.activeElement.id;
    const longest = Math.max(1, ...items.map(({ journey }) => journey.duration));
    const days = byDay(items).flatMap((own) => [
      element("h2", {}, dayName(own[0].journey.departure)),
      element(
        "ol",
        {},
        own.map((item) => this.#card(item, longest)),
      ),
    ]);
    byId("journeys").replaceChildren(...days);
    byId("found").hidden = !items.length;
    document.body.classList.toggle("has-journeys", items.length > 0);
    if (document.activeElement.id !== focused) byId(focused)?.focus({ preventScroll: true });
  }

  focus(key) {
    byId(`journey-${key}`)?.focus();
  }

  reveal() {
    byId(`journey-${this.#key}`)?.parentElement.scrollIntoView({ block: "nearest" });
  }

  #card({ journey, key }, longest) {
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
      { class: isChosen ? "journey chosen" : "journey" },
      element("button", attributes, summary(journey, longest)),
      isOpen && steps(journey, key, this.#openedRides),
    );
  }

  #choose(key, isOpen) {
    this.show(this.#items, key, isOpen);
    this.reveal();
    this.onChoice(this.chosen);
  }
}

/** Runs of journeys that leave on one date. */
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
