// The three controls for the time of a journey: leave now, leave at or arrive by; date; time.

import { serverNow } from "./api.js";
import { byId } from "./dom.js";
import { clockOf, dateOf, localTime, longDate, nearestDate } from "./times.js";

const TYPING_PAUSE = 400; // milliseconds; a date or a time changes at every key
const CLOCK = /^(\d?\d:\d\d)(:\d\d)?$/;
const [when, date, time] = ["when", "date", "time"].map(byId);

export class WhenFields {
  #timer;
  #edit = null; // stands for one stay of the focus in the date or the time

  /** `onChange` gets { edit, isTyping }. */
  constructor({ onChange }) {
    this.onChange = onChange;
    when.addEventListener("change", () => {
      this.showNow();
      onChange({});
    });
    for (const input of [date, time]) {
      input.addEventListener("input", () => this.#typed());
      input.addEventListener("blur", () => this.#left());
    }
  }

  get query() {
    if (when.value === "now") return {};
    return { date: date.value, time: time.value, arrive_by: when.value === "arrive" && "true" };
  }

  set query(query) {
    this.#reset();
    const isTimed = query.date || query.time;
    when.value = query.arrive_by === "true" ? "arrive" : isTimed ? "depart" : "now";
    this.#show(now());
    // In any other form, such as "tomorrow" or "9am", they stay empty until the server has read it.
    if (query.date) date.value = query.date;
    if (query.time) time.value = query.time.match(CLOCK)?.[1].padStart(5, "0") ?? "";
  }

  /** Why the date or the time cannot be used; else null. */
  get problem() {
    if (when.value === "now") return null;
    if (!date.value) return "The date is incomplete or does not exist.";
    if (!date.validity.valid) {
      const [first, last] = [date.min, date.max].map((day) => longDate(day, { hasWeekday: false }));
      return `The timetable covers ${first} to ${last}. Choose a date in it.`;
    }
    return time.value ? null : "The time is incomplete.";
  }

  markInvalid() {
    for (const input of [date, time]) {
      if (!input.value || !input.validity.valid) input.setAttribute("aria-invalid", "true");
    }
  }

  /** Shows the time that the server used, unless another is being typed. */
  showAnswered(iso) {
    if (!this.#edit) this.#show(iso);
  }

  showNow() {
    if (when.value !== "now") return;
    this.#reset();
    this.#show(now());
  }

  #show(iso) {
    date.value = nearestDate(dateOf(iso), date.min, date.max);
    time.value = clockOf(iso);
  }

  #reset() {
    clearTimeout(this.#timer);
    for (const input of [date, time]) input.removeAttribute("aria-invalid");
  }

  #typed() {
    if (when.value === "now") when.value = "depart";
    this.#reset();
    const edit = (this.#edit ??= Symbol());
    this.#timer = setTimeout(() => this.onChange({ edit, isTyping: true }), TYPING_PAUSE);
  }

  #left() {
    if (!this.#edit) return;
    clearTimeout(this.#timer);
    this.onChange({ edit: this.#edit });
    this.#edit = null;
  }

  /** Drops a search that is waiting for a pause in typing. */
  cancel() {
    clearTimeout(this.#timer);
  }
}

const now = () => localTime(serverNow(), document.body.dataset.zone);
