// What is said above the journeys: notes, reasons for finding none, and errors.

import { byId, element, notice } from "./dom.js";
import { suggestedPlaces } from "./places.js";
import { plainly } from "./wording.js";

const paragraph = (text) => element("p", {}, plainly(text));

export const textNotice = (text) => notice(paragraph(text));

export function showNotices(...notices) {
  byId("notices").replaceChildren(...notices.flat().filter(Boolean));
}

export function liveNotice(realtime) {
  if (!realtime?.problems?.length) return null;
  const title = realtime.is_live
    ? "Some live times are missing."
    : "Live times are not available, so these are the planned times.";
  const problems = realtime.problems.map((text) => element("p", {}, text));
  return notice(element("p", {}, element("strong", {}, title)), problems);
}

export function reasonNotice({ reason }, onNextService) {
  const button = onNextService && element("button", { onclick: onNextService }, "Show that day");
  return notice(paragraph(reason), button && element("div", { class: "candidates" }, button));
}

/** For a name that fits no stop, or several. */
export function candidatesNotice(text, candidates, onChoice) {
  const buttons = suggestedPlaces(candidates, false).map((place) => {
    const attributes = { onclick: () => onChoice(place) };
    return element("button", attributes, place.label, " ", element("small", {}, place.detail));
  });
  const question = element("p", {}, `Which stop do you mean by “${text}”?`);
  return notice(question, element("div", { class: "candidates" }, buttons));
}
