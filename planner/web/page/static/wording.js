// The API's facts and messages, in a traveller's words.

// The server's messages name the command's options.
const OPTION_NAMES = {
  "--modes": "the chosen kinds of transport",
  "--via": "that stop on the way",
  "--wheelchair": "a wheelchair",
  "--bikes": "a bike",
};
const REWRITES = [
  [/With --max-transfers (\d+),/, "With $1 allowed under Options,"],
  [/ Try (a longer )?--horizon[^.]*\./, ""],
  [/ \((see )?--[\w-]+\)/g, ""],
  [/,? or a longer --max-(walk|access)|,? or import a newer feed/, ""],
  [/within --max-walk/, "within a walk"],
  [/outside the feed .*?, which/, "outside the timetable, which"],
  [/\b(The|the) feed\b/g, "$1 timetable"],
  [/ `planner stops`[^.]*\./, ""],
  [/--[\w-]+/g, (flag) => OPTION_NAMES[flag] ?? flag],
];

export const plainly = (text) => REWRITES.reduce((so, rule) => so.replace(...rule), text);

export const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

export const distance = (metres) =>
  metres < 1000 ? `${metres} m` : `${(metres / 1000).toFixed(1)} km`;

export function shortList(names, most = 8) {
  const more = names.length > most ? ` and ${names.length - most} more` : "";
  return names.slice(0, most).join(", ") + more;
}
