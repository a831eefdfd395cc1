// A stop's board or a trip's calls, in place of the journeys. The page's address says which.

import { getJson, isApiError, latestOnly } from "./api.js";
import { boardView } from "./board.js";
import { byId, element } from "./dom.js";
import { closePanelLink, onPanelLink, readPanel } from "./link.js";
import { NOT_UPDATED, errorNotice, textNotice } from "./notices.js";
import { tripView } from "./trip.js";

const REFRESH_EVERY = 30_000; // milliseconds

// A view is { path, parameters, render(answer) }, where `render` gives { title, content, journey,
// stop }: the last two are for the map.

export class Panel {
  #newSignal = latestOnly();
  #view = null;
  #opener = null; // the id of what had the focus

  constructor({ map }) {
    this.map = map;
    onPanelLink(() => this.follow());
    byId("close-panel").addEventListener("click", closePanelLink);
    byId("panel").addEventListener("keydown", ({ key }) => key === "Escape" && closePanelLink());
    document.addEventListener("visibilitychange", () => this.#refresh());
    setInterval(() => this.#refresh(), REFRESH_EVERY);
  }

  /** Shows what the address names, or closes. */
  follow() {
    const [asked, wasOpen] = [readPanel(), Boolean(this.#view)];
    this.#view = asked.trip ? tripView(asked) : asked.board ? boardView(asked) : null;
    if (!wasOpen) this.#opener = document.activeElement.id;
    const hadFocus = byId("panel").contains(document.activeElement);
    byId("panel").hidden = !this.#view;
    document.body.classList.toggle("has-panel", Boolean(this.#view));
    if (this.#view) return this.#open(wasOpen);
    this.#newSignal();
    if (!wasOpen) return;
    this.map.showDetail(null);
    if (hadFocus) byId(this.#opener)?.focus();
  }

  async #open(wasOpen) {
    if (!wasOpen) show("Loading…");
    byId("panel").setAttribute("aria-busy", "true");
    const focused = document.activeElement.id;
    if (!(await this.#load({ keepView: false }))) return;
    byId("panel").removeAttribute("aria-busy");
    if (wasOpen && byId("panel-content").contains(byId(focused))) return;
    byId("panel-title").focus({ preventScroll: true });
    byId("panel").scrollIntoView({ block: "start" });
    byId("panel").querySelector(".ridden")?.scrollIntoView({ block: "nearest" });
  }

  #refresh() {
    const isDue = this.#view && !document.hidden && !byId("panel").hasAttribute("aria-busy");
    if (isDue) this.#load({ keepView: true });
  }

  /** False if something else has been asked for meanwhile. */
  async #load({ keepView }) {
    const { path, parameters, render } = this.#view;
    try {
      const shown = render(await getJson(path, parameters, this.#newSignal()));
      show(shown.title, shown.content);
      this.map.showDetail(shown, { keepView });
    } catch (error) {
      if (!isApiError(error)) return false;
      if (keepView) byId("panel-problem").replaceChildren(textNotice(NOT_UPDATED));
      else
        show(
          "Not available",
          errorNotice(error, () => this.follow()),
        );
    }
    return true;
  }
}

/** A refresh mostly changes nothing, and then the focus and the selection stay. */
function show(title, content = null) {
  const [focused, fresh] = [document.activeElement.id, element("div", {}, content)];
  byId("panel-title").replaceChildren(...[title].flat());
  byId("panel-problem").replaceChildren();
  if (fresh.outerHTML === byId("panel-content").innerHTML) return;
  byId("panel-content").replaceChildren(fresh);
  if (document.activeElement.id !== focused) byId(focused)?.focus({ preventScroll: true });
}
