// The operator's alerts.

import { element, icon, notice } from "./dom.js";
import { capitalised } from "./wording.js";

const textOf = ({ header, description, url }) => JSON.stringify([header, description, url]);

/** For each leg, its alerts that no earlier leg has. */
export function alertsByLeg(legs) {
  const seen = new Set();
  const isNew = (alert) => !seen.has(textOf(alert)) && seen.add(textOf(alert));
  return legs.map((leg) => (leg.alerts ?? []).filter(isNew));
}

export const alertTitle = ({ header, effect }) =>
  header || capitalised(effect?.replaceAll("_", " ").toLowerCase() || "alert");

export function alertBox(alert) {
  const { header, description, url, stops } = alert;
  const link = { href: url, target: "_blank", rel: "noopener noreferrer" };
  return notice(
    element("p", {}, icon("alert"), " ", element("strong", {}, alertTitle(alert))),
    stops.length > 0 && element("p", {}, `At ${stops.map(({ name }) => name).join(" and ")}`),
    description && description !== header ? element("p", {}, description) : null,
    /^https?:\/\//i.test(url ?? "") && element("a", link, "More about this"),
  );
}
