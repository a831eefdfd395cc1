// What is said above the journeys: notes, reasons for finding none, and errors.

import { byId, element, notice } from "./dom.js";
import { foundPlace } from "./places.js";
import { reworded } from "./wording.js";

// Each topic is set and cleared by itself, so that a notice lasts as long as its cause.
const TOPICS = ["error", "position", "choice", "answer"];
const MOST_CANDIDATES = 8;
export const NOT_UPDATED = "These times could not be updated.";

const boxes = Object.fromEntries(TOPICS.map((topic) => [topic, element("div")]));
byId("notices").append(...Object.values(boxes));

/** Replaces the notices of one topic. With none given, it clears them. */
export function setNotices(topic, ...notices) {
  const given = notices.flat().filter(Boolean);
  // A live refresh mostly repeats them, and a screen reader would read them out again.
  const isSame = given.map((one) => one.outerHTML).join("") === boxes[topic].innerHTML;
  if (!isSame) boxes[topic].replaceChildren(...given);
}

export function clearNotices() {
  for (const topic of TOPICS) setNotices(topic);
}

export const hasNotices = () => byId("notices").textContent !== "";

const buttons = (all) => element("div", { class: "candidates" }, all);

/** `action` is { label, run }, for a button under the text. */
export function textNotice(text, action = null) {
  const button = action && element("button", { onclick: action.run }, action.label);
  return notice(element("p", {}, text), button && buttons(button));
}

/** A message of the server. */
export const messageNotice = (message, action) => textNotice(reworded(message), action);

export function errorNotice({ message, parameter, isTemporary }, retry) {
  // A message about an HTTP parameter starts with its bare name.
  const marked = message.replace(/^\w+/, (word) => (word === parameter ? `\`${word}\`` : word));
  return messageNotice(marked, isTemporary && { label: "Try again", run: retry });
}

export function liveNotice(realtime) {
  if (!realtime?.problems?.length) return null;
  const title = realtime.is_live
    ? "Some live times are missing."
    : "Live times are not available, so these are the planned times.";
  const problems = realtime.problems.map((text) => element("p", {}, text));
  return notice(element("p", {}, element("strong", {}, title)), problems);
}

const noun = (isStop) => (isStop || !document.body.dataset.hasMap ? "stop" : "place");

export const unknownPlace = (text, isStop) => `No ${noun(isStop)} is called “${text}”.`;

/** For a name that fits no place, or several. */
export function placeNotice(text, { message, candidates, parameter }, onChoice) {
  const choices = candidates
    .slice(0, MOST_CANDIDATES)
    .map(foundPlace)
    .map((place) => {
      const attributes = { onclick: () => onChoice(place) };
      return element("button", attributes, place.label, " ", element("small", {}, place.detail));
    });
  const advice = choices.length
    ? "These are the closest names:"
    : "Check it, or choose on the map.";
  const question = message.startsWith("No stop")
    ? `${unknownPlace(text, parameter === "via")} ${advice}`
    : `Which ${noun(candidates.every(({ id }) => id !== null))} do you mean by “${text}”?`;
  const more = candidates.length > choices.length && "There are more. Type more of the name.";
  return notice(
    element("p", {}, question),
    choices.length > 0 && buttons(choices),
    more && element("p", { class: "more" }, more),
  );
}
