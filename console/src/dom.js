// All of the page is made through these, which take text and never markup.

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {...(Node | string)} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

/** @param {string} id */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @param {string} id */
export const field = (id) => /** @type {HTMLInputElement} */ (byId(id));

/** @param {unknown} error */
export const messageOf = (error) => (error instanceof Error ? error.message : String(error));

/** @param {string} text Empty to clear the last. */
export function tell(text, isBad = false) {
  Object.assign(byId("notice"), { textContent: text, className: isBad ? "bad" : "" });
}

/**
 * An event handler whose failure the user gets to see.
 * @template {unknown[]} Arguments
 * @param {(...given: Arguments) => Promise<unknown>} work
 * @returns {(...given: Arguments) => Promise<unknown>}
 */
export const reporting =
  (work) =>
  (...given) =>
    work(...given).catch((error) => tell(messageOf(error), true));

/** @type {Map<string, string>} */
const troubles = new Map();

/**
 * Keeps a warning in sight, and dims what would look live, until it is taken back.
 * @param {string} topic
 * @param {string} text Empty to take it back.
 */
export function warn(topic, text) {
  if (text) troubles.set(topic, text);
  else troubles.delete(topic);
  const shown = troubles.get("token") ?? troubles.get("server") ?? [...troubles.values()].join(" ");
  if (byId("trouble").textContent !== shown) byId("trouble").textContent = shown;
  document.body.classList.toggle("stale", troubles.size > 0);
}

/**
 * Shows what is being done, with the seconds that it has taken so far.
 * @template Result
 * @param {(text: string) => void} show
 * @param {() => string} describe
 * @param {Promise<Result>} work
 */
export function withProgress(show, describe, work) {
  const began = performance.now();
  const tick = () => show(`${describe()}… ${Math.floor((performance.now() - began) / 1000)} s`);
  const timer = setInterval(tick, 250);
  tick();
  return work.finally(() => clearInterval(timer));
}

/**
 * @param {string} question
 * @param {{type?: string, choices?: string[]}} form The first choice is filled in.
 * @returns {Promise<string | null>} Null if the user declines.
 */
export function ask(question, { type = "text", choices = [] } = {}) {
  const [dialog, answer] = [/** @type {HTMLDialogElement} */ (byId("ask")), field("ask-answer")];
  byId("ask-title").textContent = question;
  byId("ask-choices").replaceChildren(...choices.map((value) => make("option", { value })));
  Object.assign(answer, { type, value: choices[0] ?? "" });
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) =>
    dialog.addEventListener("close", () => resolve(dialog.returnValue ? answer.value : null), { once: true }),
  );
}

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {...(Node | string)} children
 */
export function shape(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, `${value}`);
  element.append(...children);
  return element;
}

export const arrowTip = () =>
  shape(
    "marker",
    {
      id: "tip",
      viewBox: "-8 -5 10 10",
      markerWidth: 11,
      markerHeight: 11,
      markerUnits: "userSpaceOnUse",
      orient: "auto-start-reverse",
    },
    shape("path", { d: "M-7 -4L0 0L-7 4" }),
  );

/** What follows the screen's name in the address. A browser sends none of it to a server. */
export const addressed = () => new URLSearchParams(location.hash.replace(/^[^?]*/, ""));

/**
 * @param {string} screen
 * @param {Record<string, string | number | undefined>} given Empty ones are left out.
 */
export const addressOf = (screen, given) =>
  `#${screen}?${new URLSearchParams(Object.entries(given).flatMap(([name, value]) => (value ? [[name, `${value}`]] : [])))}`;

/** @param {{source: string, line?: number}} place */
export const linkToSource = ({ source, line }) =>
  make("a", { href: addressOf("source", { name: source, line }) }, line ? `${source}:${line}` : source);

/**
 * @param {number} count
 * @param {string} noun
 */
export const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

/** @param {number} bytes */
export function sizeOf(bytes) {
  const power = Math.min(3, Math.floor(Math.log10(Math.max(1, bytes)) / 3));
  return `${Number((bytes / 1000 ** power).toPrecision(3))} ${["B", "kB", "MB", "GB"][power]}`;
}

/** The golden angle keeps any number of sites apart. @param {number} site */
export const colourOf = (site) => `hsl(${Math.round(185 + site * 137.5) % 360}, 58%, 50%)`;

/** @param {number} site */
export function siteMark(site) {
  const dot = make("span", { className: "dot" });
  dot.style.background = colourOf(site);
  return make("span", {}, dot, `site ${site}`);
}

/** @param {Record<string, string | number>} named */
export const figures = (named) =>
  make(
    "div",
    { className: "figures" },
    ...Object.entries(named).map(([name, value]) => make("div", {}, make("b", {}, value.toLocaleString("en")), name)),
  );

/**
 * @param {string} name
 * @param {BlobPart[]} parts
 */
export function save(name, parts) {
  const href = URL.createObjectURL(new Blob(parts, { type: "application/octet-stream" }));
  make("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
