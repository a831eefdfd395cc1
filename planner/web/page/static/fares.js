// A journey's price, and its tickets.

import { element } from "./dom.js";
import { isRide, rideName } from "./lines.js";

const hasFares = document.body.dataset.hasFares;

/** With as many digits as the amount has, since browsers round some currencies. */
function money({ amount, currency }) {
  const digits = amount.split(".")[1]?.length ?? 0;
  const format = { style: "currency", currency, minimumFractionDigits: digits };
  return new Intl.NumberFormat("en", format).format(amount);
}

/** For the line of facts. */
export function priceFact({ fare }) {
  if (!fare) return hasFares && "Fare unknown";
  return element("b", { class: "price" }, Number(fare.amount) ? money(fare) : "Free");
}

export function ticketList({ fare, partial_tickets: known, allLegs: legs }) {
  const tickets = fare?.tickets ?? known;
  if (!tickets?.length) return null;
  const rides = (indices) => [...new Set(indices.map((i) => rideName(legs[i])))].join(", ");
  const covered = new Set(tickets.flatMap((ticket) => ticket.legs));
  const unpriced = [...legs.keys()].filter((i) => isRide(legs[i]) && !covered.has(i));
  const rows = tickets.map((ticket) => row(describe(ticket), rides(ticket.legs), money(ticket)));
  if (unpriced.length) rows.push(row("Fare unknown", rides(unpriced), ""));
  return element("ul", { class: "tickets", "aria-label": "Tickets" }, rows);
}

function describe(ticket) {
  const name = ticket.name ?? (ticket.is_transfer ? "Transfer" : "Ticket");
  const terms = [ticket.rider_name ?? ticket.rider, ticket.medium_name ?? ticket.medium];
  return [name, ...terms.filter((term) => term && !name.includes(term))].join(" · ");
}

const row = (what, rides, amount) =>
  element("li", {}, element("span", {}, what, element("small", {}, rides)), " ", amount);
