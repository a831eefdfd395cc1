// Makes elements. Text is only ever added as text, so a feed's names cannot become markup.

export const byId = (id) => document.getElementById(id);

/** Attributes and children that are null, undefined or false are left out. */
export function element(tag, attributes = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes).filter(([, one]) => isGiven(one))) {
    if (name.startsWith("on")) made.addEventListener(name.slice(2), value);
    else if (name.startsWith("--")) made.style.setProperty(name, value);
    else made.setAttribute(name, value);
  }
  made.append(...children.flat(Infinity).filter(isGiven));
  return made;
}

const isGiven = (value) => value != null && value !== false;

export function icon(name) {
  const [svg, use] = ["svg", "use"].map((tag) =>
    document.createElementNS("http://www.w3.org/2000/svg", tag),
  );
  svg.setAttribute("class", "icon");
  svg.setAttribute("aria-hidden", "true");
  use.setAttribute("href", `#icon-${name}`);
  svg.append(use);
  return svg;
}

export const visuallyHidden = (text) => element("span", { class: "visually-hidden" }, text);

export const notice = (...children) => element("div", { class: "notice" }, children);

export function announce(text) {
  byId("status").textContent = text;
}
