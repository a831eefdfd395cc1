// A text field with suggestions, after the WAI-ARIA pattern for a combobox.

import { isApiError, latestOnly } from "./api.js";
import { announce, byId, element } from "./dom.js";
import { unknownPlace } from "./notices.js";
import { lookUp, namedPoint, ownPosition, suggestions, typedPoint } from "./places.js";
import { counted } from "./wording.js";

const TYPING_PAUSE = 100; // milliseconds
const MOST_SUGGESTIONS = 8;
const HERE = { label: "Use my position" };
const NO_POSITION = "Your position is not known. Type a place, or choose on the map.";

export class PlaceField {
  isEdited = false; // the text has changed since it was last searched for
  #chosen = null;
  #options = [];
  #active = -1;
  #newSignal = latestOnly();
  #timer;
  #edits = 0; // so that a position that comes late does not replace a newer place

  /**
   * `onChoice` follows a click or Enter on a suggestion, and `onEdit` any other new place.
   * `near` gives a place whose neighbours are suggested first.
   */
  constructor(name, { onChoice, onEdit, onProblem, near, takesPoints = true }) {
    Object.assign(this, { input: byId(name), list: byId(`${name}-list`) });
    Object.assign(this, {
      onChoice,
      onEdit,
      onProblem,
      near,
      takesPoints,
      hint: this.input.placeholder,
    });
    this.input.addEventListener("input", () => this.#typed());
    this.input.addEventListener("keydown", (event) => this.#pressed(event));
    this.input.addEventListener("focus", () => this.input.select());
    this.input.addEventListener("click", () => this.input.value || this.#offerPosition());
    this.input.addEventListener("blur", () => this.#left());
    this.list.addEventListener("mousedown", (event) => event.preventDefault()); // keeps the focus
  }

  /** What was chosen; else the text as typed, for the server to match; else null. */
  get place() {
    const text = this.input.value.trim();
    return this.#chosen ?? (text ? { value: text, label: text } : null);
  }

  set place(place) {
    const { selectionStart, selectionEnd, value } = this.input;
    const isSelected = value && selectionEnd - selectionStart === value.length;
    this.#chosen = place;
    this.#edits += 1;
    this.input.value = place?.label ?? "";
    // A name that arrives just before the first key must be typed over, not added to.
    if (isSelected && document.activeElement === this.input) this.input.select();
    this.input.removeAttribute("aria-invalid");
    this.accept();
  }

  /** Finds the place for a typed text, or a point's name. Returns the value to search for. */
  async lookUp(signal) {
    const { place } = this;
    if (!place || (place.lat !== undefined && !place.isUnnamed)) return place?.value;
    const found = await (place.isUnnamed ? namedPoint(place, signal) : lookUp(place.value, signal));
    if (found && this.place?.value === place.value && !this.isEdited) this.place = found;
    return (found ?? place).value;
  }

  /** Takes the text as it stands. */
  accept() {
    this.isEdited = false;
    this.#close();
  }

  #left() {
    this.#close();
    if (!this.isEdited || document.activeElement === this.input) return; // the window lost focus
    this.accept();
    this.onEdit();
  }

  #close() {
    this.#cancel();
    this.#offer([]);
  }

  #cancel() {
    clearTimeout(this.#timer);
    this.#newSignal();
  }

  #typed() {
    this.#chosen = null;
    this.#edits += 1;
    this.input.removeAttribute("aria-invalid");
    this.#cancel();
    this.#activate(-1); // Enter must not take a suggestion for the text before
    this.#timer = setTimeout(() => this.#suggest(), TYPING_PAUSE);
    this.isEdited = this.place !== null;
    if (!this.place) this.onEdit();
  }

  async #suggest() {
    const text = this.input.value.trim();
    if (!text) return this.#offerPosition();
    try {
      const wanted = { limit: MOST_SUGGESTIONS, near: this.near(), onlyStops: !this.takesPoints };
      const found = await suggestions(text, wanted, this.#newSignal());
      const point = this.takesPoints && typedPoint(text);
      const places = [point, ...found].filter(Boolean);
      this.#offer(places.slice(0, MOST_SUGGESTIONS), 0);
      if (places.length) announce(counted(this.#options.length, "suggestion"));
      else this.#explain(unknownPlace(text, !this.takesPoints));
    } catch (error) {
      if (isApiError(error)) this.#explain(`No suggestions. ${error.message}`);
    }
  }

  /** Says why there are no suggestions, in their place. */
  #explain(text) {
    this.#offer([]);
    this.list.append(element("li", { role: "presentation", class: "no-suggestions" }, text));
    this.list.hidden = false;
    announce(text);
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
    if (event.key === "Tab") return this.#takeHighlighted();
    const [count, step] = [this.#options.length, { ArrowDown: 1, ArrowUp: -1 }[event.key]];
    if (step && !count) this.#suggest();
    else if (step) this.#activate((Math.max(this.#active + step, -1) + count) % count);
    else if (event.key === "Enter" && this.#active >= 0) this.#choose(this.#options[this.#active]);
    else if (event.key === "Escape") this.#close();
    else return;
    event.preventDefault();
  }

  /** For Tab, which goes on to move the focus. */
  #takeHighlighted() {
    if (this.#active >= 0) this.#choose(this.#options[this.#active], this.onEdit);
  }

  async #choose(place, onDone = this.onChoice) {
    this.#close();
    const edits = this.#edits;
    const found = place === HERE ? await this.#position() : place;
    if (edits !== this.#edits) return;
    if (!found) return this.onProblem(NO_POSITION);
    this.place = found;
    onDone();
  }

  async #position() {
    this.input.placeholder = "Finding your position…";
    const place = await ownPosition().catch(() => null);
    this.input.placeholder = this.hint;
    return place;
  }
}
