// Joins the form, the list, the map and the address.

import { Refusal, ask, latestOnly } from "./api.js";
import { announce, byId } from "./dom.js";
import { SearchForm } from "./form.js";
import { linkTo, readLink, share } from "./link.js";
import { JourneyList } from "./list.js";
import { JourneyMap } from "./map.js";
import { candidatesNotice, liveNotice, reasonNotice, showNotices, textNotice } from "./notices.js";
import { Search } from "./search.js";
import { clockOf, dateOf } from "./times.js";
import { counted } from "./wording.js";

const REFRESH_EVERY = 30_000; // milliseconds, with live times
const TITLE = document.title;
const GONE = "The journey in this link is no longer offered. These are the nearest to it.";
const TURNS = { earlier: -1, later: 1 };

const newSignal = latestOnly();
const form = new SearchForm({
  onChange: formChanged,
  onProblem: (text) => showNotices(textNotice(text)),
});
const list = new JourneyList({ onChoice: journeyChosen });
const map = new JourneyMap({ onPick: (name, place) => form.choose(name, place) });
let search = null; // the one that is shown

async function formChanged({ isSubmit = false } = {}) {
  const { query } = form;
  const isNew = linkTo(query) !== location.href;
  if (isNew && query.from && query.to) history.pushState(null, "", linkTo(query));
  if (isNew || isSubmit || !search) await plan(query);
  if (isSubmit && search) scrollTo({ top: byId("search").offsetHeight }); // past the form, on a phone
}

function followLink() {
  const { query, page, key } = readLink();
  form.query = query;
  plan(query, page, key);
}

async function plan(query, page = 0, key = null) {
  const next = new Search(query, newSignal());
  showEnds();
  if (!query.from || !query.to) return showNothing();
  byId("results").setAttribute("aria-busy", "true");
  try {
    await next.start(page);
    showSearch(next, key);
  } catch (error) {
    if (isRefusal(error)) showNothing(refusalNotice(error, query));
  }
}

/** False for a request that a later one has replaced. Anything else is a fault of the page. */
function isRefusal(error) {
  if (error instanceof Refusal || error.name === "AbortError") return error instanceof Refusal;
  throw error;
}

function refusalNotice({ message, parameter, candidates }, query) {
  if (!Object.hasOwn(form.fields, parameter)) return textNotice(message);
  form.markWrong(parameter);
  if (!candidates?.length) return textNotice(message);
  return candidatesNotice(query[parameter], candidates, (place) => {
    form.choose(parameter, place);
    byId("search").querySelector(".primary").focus();
  });
}

function showNothing(notice = null) {
  search = null;
  document.title = TITLE;
  list.show([]);
  map.showJourney(null);
  showNotices(notice);
  byId("welcome").hidden = Boolean(notice);
  byId("results").removeAttribute("aria-busy");
}

function showSearch(found, key) {
  search = found;
  const { query, answer, items } = found;
  const isKept = items.some((item) => item.key === key);
  showQuery(query, answer);
  list.show(items, isKept ? key : found.bestKey, isKept);
  map.showJourney(list.chosen?.journey);
  showSearchNotices(key && !isKept && items.length > 0 && textNotice(GONE));
  showTurns();
  byId("welcome").hidden = true;
  byId("results").removeAttribute("aria-busy");
  announce(`${counted(items.length, "journey")} found`);
  if (isKept) list.reveal();
}

/** The places and the time as the server understood them. */
function showQuery(query, answer) {
  for (const name of ["from", "to"]) form.showStop(name, query[name], answer[name]);
  if (!query.date || !query.time) form.showMoment(answer.at);
  if (query.via) nameVia(query.via);
  document.title = `${form.fields.from.place?.label} → ${form.fields.to.place?.label}`;
  showEnds();
}

async function nameVia(text) {
  const { stops } = await ask("api/stops", { text, limit: 1 }).catch(() => ({ stops: [] }));
  if (stops[0]?.id === text) form.showStop("via", text, stops[0]);
}

function showEnds() {
  map.showEnds({ from: form.fields.from.place, to: form.fields.to.place });
}

function showSearchNotices(...more) {
  const { answer, notes } = search;
  const isElsewhen = answer.next_service && dateOf(answer.next_service) !== dateOf(answer.at);
  const reason = answer.reason && reasonNotice(answer, isElsewhen && goToNextService);
  showNotices(notes.map(textNotice), liveNotice(answer.realtime), reason, more);
}

function goToNextService() {
  const time = search.answer.next_service;
  form.query = { ...search.query, arrive_by: "", date: dateOf(time), time: clockOf(time) };
  formChanged();
}

function journeyChosen(item) {
  map.showJourney(item.journey);
  history.replaceState(null, "", linkTo(search.pinned, item));
}

function showTurns() {
  for (const [id, direction] of Object.entries(TURNS)) {
    byId(id).setAttribute("aria-disabled", !search.hasMore(direction));
    byId(id).lastChild.textContent = search.hasMore(direction)
      ? ` ${id[0].toUpperCase()}${id.slice(1)}`
      : ` Nothing ${id}`;
  }
}

async function turn(id) {
  if (!search.hasMore(TURNS[id]) || byId("results").hasAttribute("aria-busy")) return;
  byId("results").setAttribute("aria-busy", "true");
  try {
    const keys = await search.extend(TURNS[id]);
    list.show(search.items);
    showTurns();
    announce(counted(keys.length, `${id} journey`));
    if (id === "later") list.focus(search.items.find(({ key }) => keys.includes(key))?.key);
  } catch (error) {
    if (!isRefusal(error)) return;
    showSearchNotices(textNotice(error.message));
    byId("notices").scrollIntoView({ block: "nearest" });
  }
  byId("results").removeAttribute("aria-busy");
}

async function shareJourney() {
  const label = byId("share").querySelector("span");
  if (!(await share(linkTo(search.pinned, list.chosen)))) return;
  label.textContent = "Link copied";
  announce(label.textContent);
  setTimeout(() => (label.textContent = "Share"), 2500);
}

async function refreshLiveTimes() {
  if (!search?.hasLiveSource || document.hidden) return;
  try {
    if (!(await search.refresh())) return;
    list.show(search.items);
    map.showJourney(list.chosen?.journey, { keepView: true });
    showSearchNotices(
      !list.chosen && textNotice("The journey that you chose is no longer offered."),
    );
  } catch (error) {
    if (isRefusal(error)) showSearchNotices(textNotice("These times could not be updated."));
  }
}

for (const id of Object.keys(TURNS)) byId(id).addEventListener("click", () => turn(id));
byId("share").addEventListener("click", shareJourney);
addEventListener("popstate", followLink);
document.addEventListener("visibilitychange", refreshLiveTimes);
setInterval(refreshLiveTimes, REFRESH_EVERY);
followLink();
map.showNetwork().catch(isRefusal); // journeys can be planned without it
