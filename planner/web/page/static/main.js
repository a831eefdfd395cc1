// Connects the form, the results, the map and the page's address.

import { isApiError, latestOnly } from "./api.js";
import { byId } from "./dom.js";
import { SearchForm } from "./form.js";
import {
  SearchHistory,
  dropPanel,
  linkTo,
  onSearchLink,
  openPanel,
  panelLink,
  readLink,
} from "./link.js";
import { JourneyMap } from "./map.js";
import { errorNotice, placeNotice, setNotices, textNotice } from "./notices.js";
import { Panel } from "./panel.js";
import { Results, revealNotices } from "./results.js";
import { Search } from "./search.js";

const TITLE = document.title;
const WELCOME = byId("hint").textContent;

const newSignal = latestOnly();
const searchHistory = new SearchHistory();
const form = new SearchForm({ onChange: formChanged, onProblem: showPositionProblem });
const map = new JourneyMap({
  onPick: (name, place) => form.choose(form.fields[name], place),
  onBoard: (place) => openPanel(boardOf(place)),
  onTrip: (trip) => openPanel({ trip }),
});
const panel = new Panel({ map });
const results = new Results({ map, onQuery: useQuery });
let planned = null; // the link of the query that was planned last

function formChanged({ isSubmit, isPlaceChosen, isTyping, edit } = {}) {
  const { query } = form;
  setNotices("position");
  dropPanel();
  if (form.when.problem) return showTimeProblem(isTyping);
  if (linkTo(query) === planned && !isSubmit && (results.search || results.isBusy)) return;
  if (query.from && query.to) searchHistory.add(linkTo(query), edit);
  plan(query, { reveals: isSubmit || isPlaceChosen, isTyping });
}

function useQuery(query) {
  form.setAllButPlaces(query);
  formChanged({ isSubmit: true });
}

function followLink() {
  const { query, page, key } = readLink();
  form.query = query;
  searchHistory.restart();
  plan(query, { page, key, reveals: true });
}

async function plan(query, { page = 0, key = null, reveals = false, isTyping = false }) {
  const signal = newSignal();
  const isComplete = query.from && query.to;
  planned = linkTo(query);
  if (isComplete) results.startWaiting();
  else showNothing({ hint: WELCOME });
  try {
    const resolved = await form.lookUpPlaces(query, signal);
    map.showEnds(form.ends);
    if (!isComplete) return offerBoard(form.ends.from);
    const search = new Search(resolved, signal);
    await search.start(page);
    if (key) await search.find(key);
    showSearch(search, key);
    if (reveals) results.reveal();
    else if (search.answer.reason && !isTyping) revealNotices();
  } catch (error) {
    if (!isApiError(error) || !isComplete) return;
    showNothing({ error: failureNotice(error, () => plan(query, { page, key, reveals })) });
    if (!isTyping) revealNotices();
  }
}

function boardOf({ value }) {
  const { date, time } = form.query;
  return { board: value, at: date && time && `${date}T${time}` };
}

function offerBoard(place) {
  if (!place?.isStop) return;
  const attributes = { id: "offered-board", class: "plain" };
  const link = panelLink(boardOf(place), attributes, `Departures from ${place.label}`);
  showNothing({ hint: [WELCOME, link] });
}

function showNothing(what) {
  document.title = TITLE;
  results.clear(what);
}

/** While a date or a time is being typed, it is not yet an error. */
function showTimeProblem(isTyping) {
  newSignal();
  planned = null;
  if (isTyping) return showNothing({ hint: form.when.problem });
  form.when.markInvalid();
  showNothing({ error: textNotice(form.when.problem) });
  revealNotices();
}

function showPositionProblem(text) {
  setNotices("position", textNotice(text));
  revealNotices();
}

function failureNotice(error, retry) {
  const { parameter, candidates } = error;
  if (!error.isTemporary) form.markInvalid(parameter);
  const field = candidates && form.fieldOf(parameter);
  if (!field?.place) return errorNotice(error, retry);
  return placeNotice(field.place.value, error, (place) => {
    form.choose(field, place);
    byId("search").querySelector(".primary").focus({ preventScroll: true });
  });
}

function showSearch(search, key) {
  form.when.showAnswered(search.answer.at);
  planned = linkTo(form.query); // a link may write its date in another way than the form does
  document.title = `${form.ends.from?.label} → ${form.ends.to?.label}`;
  results.show(search, key);
  searchHistory.keep();
}

onSearchLink(followLink);
followLink();
panel.follow();
// The response also tells the server's time, which "Leave now" shows.
map.showNetwork().then(() => results.search || form.when.showNow());
