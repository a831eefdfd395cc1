// A text field with suggestions, after the WAI-ARIA pattern for a combobox.

import { ask, latestOnly } from "./api.js";
import { announce, byId, element } from "./dom.js";
import { ownPosition, suggestedPlaces, typedPoint } from "./places.js";
import { counted } from "./wording.js";

const TYPING_PAUSE = 100; // milliseconds
const ASKED = 20;
const SHOWN = 8;
const HERE = { label: "Use my position" };

export class PlaceField {
  #chosen = null;
  #options = [];
  #active = -1;
  #newSignal = latestOnly();
  #timer;

  constructor(name, { onChoice, onProblem, takesPoints = true }) {
    Object.assign(this, { input: byId(name), list: byId(`${name}-list`) });
    Object.assign(this, { onChoice, onProblem, takesPoints });
    this.input.addEventListener("input", () => this.#typed());
    this.input.addEventListener("keydown", (event) => this.#pressed(event));
    this.input.addEventListener("focus", () => this.input.select());
    this.input.addEventListener("click", () => this.input.value || this.#offerPosition());
    this.input.addEventListener("blur", () => this.close());
    this.list.addEventListener("mousedown", (event) => event.preventDefault()); // keeps the focus
  }

  /** What was chosen; else the text as typed, for the server to make out; else null. */
  get place() {
    const text = this.input.value.trim();
    return this.#chosen ?? (text ? { value: text, label: text } : null);
  }

  set place(place) {
    this.#chosen = place;
    this.input.value = place?.label ?? "";
    this.input.removeAttribute("aria-invalid");
    this.close();
  }

  close() {
    this.#cancel();
    this.#offer([]);
  }

  #cancel() {
    clearTimeout(this.#timer);
    this.#newSignal();
  }

  #typed() {
    this.#chosen = null;
    this.input.removeAttribute("aria-invalid");
    this.#cancel();
    this.#activate(-1); // Enter must not take a suggestion for the text before
    this.#timer = setTimeout(() => this.#suggest(), TYPING_PAUSE);
  }

  async #suggest() {
    const text = this.input.value.trim();
    if (!text) return this.#offerPosition();
    try {
      const { stops } = await ask("api/stops", { text, limit: ASKED }, this.#newSignal());
      const point = this.takesPoints && typedPoint(text);
      const places = [point, ...suggestedPlaces(stops, stops.length < ASKED)].filter(Boolean);
      this.#offer(places.slice(0, SHOWN), 0);
      announce(counted(this.#options.length, "suggestion"));
    } catch (error) {
      if (error.name !== "AbortError") this.#offer([]); // a search will say what is wrong
    }
  }

  #offerPosition() {
    this.#offer(this.takesPoints && isSecureContext ? [HERE] : []);
  }

  #offer(places, active = -1) {
    this.#options = places;
    this.list.replaceChildren(...places.map((place, index) => this.#option(place, index)));
    this.list.hidden = !places.length;
    this.input.setAttribute("aria-expanded", places.length > 0);
    this.#activate(places.length ? active : -1);
  }

  #option(place, index) {
    const onclick = () => this.#choose(place);
    const attributes = { id: `${this.list.id}-${index}`, role: "option", onclick };
    return element("li", attributes, place.label, element("small", {}, place.detail));
  }

  #activate(index) {
    this.#active = index;
    const items = [...this.list.children];
    items.forEach((item, own) => item.setAttribute("aria-selected", own === index));
    if (index < 0) return this.input.removeAttribute("aria-activedescendant");
    this.input.setAttribute("aria-activedescendant", items[index].id);
    items[index].scrollIntoView({ block: "nearest" });
  }

  #pressed(event) {
    if (event.isComposing) return; // an input method has the keys
    const [count, step] = [this.#options.length, { ArrowDown: 1, ArrowUp: -1 }[event.key]];
    if (step && !count) this.#suggest();
    else if (step) this.#activate((Math.max(this.#active + step, -1) + count) % count);
    else if (event.key === "Enter" && this.#active >= 0) this.#choose(this.#options[this.#active]);
    else if (event.key === "Escape") this.close();
    else return;
    event.preventDefault();
  }

  async #choose(place) {
    this.close();
    try {
      this.place = place === HERE ? await ownPosition() : place;
    } catch {
      return this.onProblem("Your position is not known. Type a stop, or choose on the map.");
    }
    this.onChoice();
  }
}
