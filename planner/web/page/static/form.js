// The search form. A query is an object of the API's parameters: text, but for the list `via`.

import { byId } from "./dom.js";
import {
  countOptions,
  readOptions,
  showOptions,
  showRelevantOptions,
  swapEnds,
  writeOptions,
} from "./options.js";
import { PlaceField } from "./place-field.js";
import { ViaFields } from "./vias.js";
import { WhenFields } from "./when-fields.js";

export class SearchForm {
  /**
   * `onChange` is called whenever the form may ask for other journeys, with some of
   * { isSubmit, isPlaceChosen, isTyping, edit }.
   */
  constructor({ onChange, onProblem }) {
    this.onChange = onChange;
    const handlers = {
      onChoice: () => this.#chosen(),
      onEdit: () => this.#changed(),
      onProblem,
      near: () => [this.fields.from, this.fields.to].find(({ place }) => place?.lat)?.place,
    };
    this.fields = {
      from: new PlaceField("from", handlers),
      to: new PlaceField("to", handlers),
    };
    this.vias = new ViaFields(handlers);
    this.when = new WhenFields({ onChange: (cause) => this.#changed(cause) });
    byId("search").addEventListener("submit", (event) => this.#submit(event));
    byId("search").addEventListener("change", ({ target }) => {
      if (!target.name) return; // a place or the time, which report their own changes
      showRelevantOptions();
      target.removeAttribute("aria-invalid");
      this.#changed();
    });
    byId("swap").addEventListener("click", () => this.#swap());
    byId("show-options").addEventListener("click", () => showOptions(byId("options").hidden));
  }

  get query() {
    const places = Object.entries(this.fields).map(([name, { place }]) => [name, place?.value]);
    const options = readOptions();
    const vias = options.by ? {} : this.vias.query;
    const all = { ...Object.fromEntries(places), ...vias, ...this.when.query, ...options };
    return Object.fromEntries(Object.entries(all).filter(([, value]) => value));
  }

  set query(query) {
    for (const [name, field] of Object.entries(this.fields)) {
      field.place = query[name] ? { value: query[name], label: query[name] } : null;
    }
    this.vias.query = query;
    this.setAllButPlaces(query);
  }

  /** Takes the time and the options of a query, and keeps the places as they are shown. */
  setAllButPlaces(query) {
    this.when.query = query;
    writeOptions(query);
    countOptions(query);
  }

  /** The places of the two ends, for the map's pins. */
  get ends() {
    return { from: this.fields.from.place, to: this.fields.to.place };
  }

  /** Shows the places that a query's texts and ids stand for. Returns it with their values. */
  async lookUpPlaces(query, signal) {
    const names = Object.keys(this.fields).filter((name) => query[name]);
    const lookUp = (fields) => Promise.all(fields.map((field) => field.lookUp(signal)));
    const [values, vias] = await Promise.all([
      lookUp(names.map((name) => this.fields[name])),
      lookUp(query.via ? this.vias.usedFields : []),
    ]);
    return {
      ...query,
      ...Object.fromEntries(names.map((name, at) => [name, values[at] ?? query[name]])),
      ...(query.via && { via: query.via.map((value, at) => vias[at] ?? value) }),
    };
  }

  /** The field of a place that the server rejected. Of the vias, it is the first not found. */
  fieldOf(parameter) {
    if (parameter === "via") return this.vias.usedFields.find(({ place }) => !("lat" in place));
    return Object.hasOwn(this.fields, parameter) ? this.fields[parameter] : undefined;
  }

  /** Marks the control of a parameter that the server rejected. */
  markInvalid(parameter) {
    const control = parameter && (this.fieldOf(parameter)?.input ?? byId(parameter));
    if (byId("search").contains(control || null)) control.setAttribute("aria-invalid", "true");
    if (byId("options").contains(control || null)) showOptions(true);
    this.when.markInvalid();
  }

  choose(field, place) {
    field.place = place;
    this.#changed({ isPlaceChosen: true });
  }

  #changed(cause = {}) {
    this.when.cancel();
    this.vias.showRows();
    countOptions(this.query);
    this.onChange(cause);
  }

  #chosen() {
    this.#focusNext();
    this.#changed({ isPlaceChosen: true });
  }

  /** Goes to the place that is still missing; or, on a touch screen, closes the keyboard. */
  #focusNext() {
    const empty = [this.fields.from, this.fields.to].find((field) => !field.place);
    if (empty) empty.input.focus();
    else if (matchMedia("(pointer: coarse)").matches) document.activeElement.blur();
  }

  #submit(event) {
    event.preventDefault();
    for (const field of [...Object.values(this.fields), ...this.vias.fields]) field.accept();
    this.#focusNext();
    this.#changed({ isSubmit: true });
  }

  #swap() {
    const { from, to } = this.fields;
    [from.place, to.place] = [to.place, from.place];
    this.vias.reverse();
    swapEnds();
    this.#changed();
  }
}
