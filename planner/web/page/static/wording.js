// The API's values and messages, in a traveller's words.

import { longDate } from "./times.js";

// The server names an option by its Python keyword in backticks, as in `max_transfers=2`.
const KEYWORD = /`([a-z_]+)(?:=([^`\s]+))?`/g;

// Options that the form has no label for, or whose label does not fit into a sentence.
const PHRASES = {
  modes: "the chosen kinds of transport",
  wheelchair: "a wheelchair",
  bikes: "a bike",
  by: "this way to travel",
  origin: "“From”",
  destination: "“To”",
  at: "the date and time",
};

// In order. They drop advice that only an operator or a program can follow.
const REWRITES = [
  [/ Try (a longer )?`horizon[^`]*`\./, ""],
  [/ Lower `k`[^.]*\./, " Allow fewer changes under Options."],
  [/ `planner [^`]*`[^.]*\./, ""],
  [/,? or import a (newer feed|feed for that date)/, ""],
  [/the feed_end_date of .*, so its/, "the timetable's last valid date, so the"],
  [/the feed_start_date of .*, so its/, "the timetable's first valid date, so the"],
  [/^(.+) (does not say which|has no service on)/, "The timetable “$1” $2"],
  [/ Write it (like|as) .*/, " Choose one above."],
  [/ \((see )?`\w+(=\w+)?`\)/g, ""],
  [/With `max_transfers=(\d+)`/, (_, count) => `With ${counted(+count, "change")}`],
  [/No walk within `\w+` leads there/, "It is too far to walk"],
  [/within `max_(walk|access)`/g, "within walking distance"],
  [/a longer (`max_(walk|access)`)/g, "a longer $1 under Options"],
  [/with `via`/, "that calls at the “Via” stop"],
  [/outside the feed .*?, which/, "outside the timetable, which"],
  [/\b(The|the|This|this) feed\b/g, "$1 timetable"],
  [/\b(\d+) h\b(?! \d)/g, (_, hours) => (hours % 24 ? `${hours} h` : days(hours / 24))],
  [/(?<!["“\w])(?:[A-Z][a-z]{2}(?:[a-z]*day)? )?(\d{4}-\d\d-\d\d)\b/g, writtenDate],
  [KEYWORD, optionName],
];

/** A message of the server, with the form's labels in place of option keywords. */
export const reworded = (text) => REWRITES.reduce((done, rule) => done.replace(...rule), text);

const days = (count) => counted(count, "day");

function writtenDate(text, date) {
  return Date.parse(date) ? longDate(date, { hasWeekday: text !== date }) : text;
}

function optionName(_, keyword, value) {
  const label = document.getElementById(keyword)?.labels?.[0]?.textContent.trim();
  const name = PHRASES[keyword] ?? `“${label ?? keyword.replaceAll("_", " ")}”`;
  if (value === undefined || value === "True") return name;
  return value === "False" ? `${name} turned off` : `${name} set to ${value}`;
}

export const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

export const capitalised = (text) => text[0].toUpperCase() + text.slice(1);

export const distance = (metres) =>
  metres < 1000 ? `${metres} m` : `${(metres / 1000).toFixed(1)} km`;

export function shortList(names, most = 8) {
  const more = names.length > most ? ` and ${names.length - most} more` : "";
  return names.slice(0, most).join(", ") + more;
}
