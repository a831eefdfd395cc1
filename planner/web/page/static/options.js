// The options beneath the form. Each control has the name of its parameter in the API.

import { byId, element } from "./dom.js";

const controls = (selector) => [...byId("options").querySelectorAll(selector)];
const [choices, modes] = [controls("select:not(.via *), #max_fare"), controls("[name=modes]")];
const mainModes = [...byId("search").querySelectorAll("[name=by]")];
const switches = controls("[type=checkbox]:not([name=modes])");

export const SWITCH_NAMES = switches.map(({ name }) => name);
export const OPTION_NAMES = ["by", "modes", ...[...choices, ...switches].map(({ name }) => name)];

const mainMode = () => mainModes.find((radio) => radio.checked)?.value ?? "";
const applies = (control) => !control.closest(".irrelevant");

/** Only those that apply, and are not at their defaults. */
export function readOptions() {
  const used = modes.filter((box) => box.checked).map((box) => box.value);
  return Object.fromEntries([
    ...(mainMode() ? [["by", mainMode()]] : []),
    ...choices.filter((one) => one.value && applies(one)).map(({ name, value }) => [name, value]),
    ...switches.filter((box) => box.checked && applies(box)).map(({ name }) => [name, "true"]),
    ...(used.length < modes.length && !mainMode() ? [["modes", used.join(",") || "walk"]] : []),
  ]);
}

export function writeOptions(query) {
  for (const select of choices) {
    const value = query[select.name] ?? "";
    const isOffered = !select.options || [...select.options].some((one) => one.value === value);
    if (!isOffered) select.append(element("option", { value }, optionLabel(select, value)));
    select.value = value;
    select.removeAttribute("aria-invalid");
  }
  for (const box of switches) box.checked = query[box.name] === "true";
  for (const box of modes) box.checked = query.modes?.split(",").includes(box.value) ?? true;
  const main = mainModes.find(({ value }) => value === query.by) ?? mainModes[0];
  if (main) main.checked = true;
  showRelevantOptions();
}

/** A control's `data-for` names the way to travel that it is for. "bike-end" is to or from a stop. */
export function showRelevantOptions() {
  const ends = ["access", "egress"].map(byId).filter(Boolean);
  const used = ends.flatMap(({ value }) => [value, `${value}-end`]);
  const ways = mainMode() ? [mainMode()] : ["transit", "walk", ...used];
  for (const part of controls("[data-for]"))
    part.classList.toggle("irrelevant", !ways.includes(part.dataset.for));
  const takesBike = used.includes("bike") && byId("bikes").checked;
  for (const end of ends) end.options[0].textContent = takesBike ? "By the same bike" : "On foot";
}

/** For the way back: a bike or a car is then at the other end. */
export function swapEnds() {
  const [access, egress] = ["access", "egress"].map(byId);
  if (access) [access.value, egress.value] = [egress.value, access.value];
}

/** For a value from a link or a notice that the list does not have. */
const optionLabel = ({ name }, value) => (name === "max_transfers" ? `At most ${value}` : value);

export function showOptions(isShown) {
  byId("options").hidden = !isShown;
  byId("show-options").setAttribute("aria-expanded", isShown);
}

/** Shows how many options are set, as they apply even while the panel is closed. */
export function countOptions(query) {
  const count = ["via", ...OPTION_NAMES].filter((name) => name !== "by" && name in query).length;
  byId("option-count").textContent = count ? `(${count}) ` : "";
}
