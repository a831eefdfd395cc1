// The search form. A query is an object of the API's parameters, all text.

import { byId } from "./dom.js";
import { countOptions, readOptions, showOptions, writeOptions } from "./options.js";
import { PlaceField } from "./place-field.js";
import { stopPlace } from "./places.js";
import { clockOf, dateOf, nearestDate, nowIn } from "./times.js";

const TYPING_PAUSE = 400; // a date or a time changes at every key
const [when, date, time] = ["when", "date", "time"].map(byId);

export class SearchForm {
  #timer;

  /** `onChange` is called whenever the form asks for other journeys. */
  constructor({ onChange, onProblem }) {
    this.onChange = onChange;
    const field = (name, more) =>
      new PlaceField(name, { onChoice: () => this.#chosen(), onProblem, ...more });
    this.fields = {
      from: field("from"),
      to: field("to"),
      via: field("via", { takesPoints: false }),
    };
    byId("search").addEventListener("submit", (event) => this.#submit(event));
    byId("search").addEventListener("change", ({ target }) => this.#changed(target));
    byId("swap").addEventListener("click", () => this.#swap());
    byId("show-options").addEventListener("click", () => showOptions(byId("options").hidden));
  }

  get query() {
    const places = Object.entries(this.fields).map(([name, { place }]) => [name, place?.value]);
    const moment = when.value === "now" ? {} : { date: date.value, time: time.value };
    const arriveBy = when.value === "arrive" && "true";
    const all = { ...Object.fromEntries(places), ...moment, arrive_by: arriveBy, ...readOptions() };
    return Object.fromEntries(Object.entries(all).filter(([, value]) => value));
  }

  set query(query) {
    for (const [name, field] of Object.entries(this.fields)) {
      field.place = query[name] ? { value: query[name], label: query[name] } : null;
    }
    when.value =
      query.arrive_by === "true" ? "arrive" : query.date || query.time ? "depart" : "now";
    this.showMoment(nowIn(document.body.dataset.zone));
    if (query.date) date.value = query.date;
    if (query.time) time.value = query.time.replace(/^(\d):/, "0$1:").slice(0, 5);
    writeOptions(query);
    countOptions(query);
  }

  showMoment(iso) {
    date.value = nearestDate(dateOf(iso), date.min, date.max);
    time.value = clockOf(iso);
  }

  /** Puts the stop that the server took a value for in its place, unless that is being edited. */
  showStop(name, value, stop) {
    const field = this.fields[name];
    const { place } = field;
    if (place?.value === value && place.lat === undefined)
      field.place = { ...stopPlace(stop), value };
  }

  markWrong(name) {
    this.fields[name].input.setAttribute("aria-invalid", "true");
    if (name === "via") showOptions(true);
  }

  choose(name, place) {
    this.fields[name].place = place;
    this.#ask();
  }

  #ask(options) {
    clearTimeout(this.#timer);
    countOptions(this.query);
    this.onChange(options);
  }

  #firstEmpty() {
    return [this.fields.from, this.fields.to].find((field) => !field.place);
  }

  #chosen() {
    this.#moveOn();
    this.#ask();
  }

  /** To the place that is still missing; or, on a touch screen, puts the keyboard away. */
  #moveOn() {
    const empty = this.#firstEmpty();
    if (empty) empty.input.focus();
    else if (matchMedia("(pointer: coarse)").matches) document.activeElement.blur();
  }

  #submit(event) {
    event.preventDefault();
    for (const field of Object.values(this.fields)) field.close();
    this.#moveOn();
    this.#ask({ isSubmit: true });
  }

  #changed(control) {
    if (control === date || control === time) {
      if (when.value === "now") when.value = "depart";
      clearTimeout(this.#timer);
      if (control.value) this.#timer = setTimeout(() => this.#ask(), TYPING_PAUSE);
    } else if (control === when) {
      if (when.value === "now") this.showMoment(nowIn(document.body.dataset.zone));
      this.#ask();
    } else if (control.name || (control.id === "via" && !control.value)) {
      this.#ask();
    }
  }

  #swap() {
    const { from, to } = this.fields;
    [from.place, to.place] = [to.place, from.place];
    this.#ask();
  }
}
