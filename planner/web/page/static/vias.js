// The stops on the way, each with its stay. In a query, `via` is a list and `via_stay` is text.

import { byId, element } from "./dom.js";
import { PlaceField } from "./place-field.js";

export class ViaFields {
  #rows;

  /** `handlers` are those of a PlaceField. */
  constructor(handlers) {
    this.#rows = [...byId("options").querySelectorAll(".via")].map((box) => ({
      box,
      field: new PlaceField(box.querySelector("input").id, { ...handlers, takesPoints: false }),
      stay: box.querySelector("select"),
    }));
  }

  get fields() {
    return this.#rows.map(({ field }) => field);
  }

  /** Those that have a place, in the order of the query's `via`. */
  get usedFields() {
    return this.#used.map(({ field }) => field);
  }

  get #used() {
    return this.#rows.filter(({ field }) => field.place);
  }

  get query() {
    const via = this.#used.map(({ field }) => field.place.value);
    const stays = this.#used.map(({ stay }) => stay.value);
    return {
      ...(via.length && { via }),
      ...(stays.some(Boolean) && { via_stay: stays.map((stay) => stay || "0").join(",") }),
    };
  }

  set query({ via = [], via_stay: text = "" }) {
    const stays = text.split(",").map((stay) => stay.trim().replace(/^0$/, ""));
    const stayAt = (at) => stays[stays.length > 1 ? at : 0] ?? ""; // one holds for all
    this.#fill(via.map((value, at) => [{ value, label: value }, stayAt(at)]));
  }

  reverse() {
    this.#fill(this.#used.map(({ field, stay }) => [field.place, stay.value]).reverse());
  }

  /** Shows the rows that are in use, and one more. */
  showRows() {
    const isHeld = ({ box, field }) => field.place || box.contains(document.activeElement);
    const lastUsed = this.#rows.findLastIndex(({ field }) => field.place);
    this.#rows.forEach((row, at) => {
      row.box.hidden = at > lastUsed + 1 && !isHeld(row);
      row.stay.parentElement.hidden = !row.field.place;
    });
  }

  #fill(vias) {
    this.#rows.forEach(({ field, stay }, at) => {
      const [place, value] = vias[at] ?? [null, ""];
      if (![...stay.options].some((one) => one.value === value))
        stay.append(element("option", { value }, value));
      [field.place, stay.value] = [place, value];
      stay.removeAttribute("aria-invalid");
    });
    this.showRows();
  }
}
