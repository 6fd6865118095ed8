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

/**
 * @param {string} question
 * @returns {Promise<string | null>} Null if the user declines.
 */
export function ask(question, type = "text") {
  const [dialog, answer] = [/** @type {HTMLDialogElement} */ (byId("ask")), field("ask-answer")];
  byId("ask-title").textContent = question;
  Object.assign(answer, { type, value: "" });
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) =>
    dialog.addEventListener("close", () => resolve(dialog.returnValue ? answer.value : null), { once: true }),
  );
}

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
