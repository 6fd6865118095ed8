import { post, rowsOf } from "./api.js";
import { make, reporting } from "./dom.js";
import { hasMembers, parseRow, textOf } from "./values.js";

/**
 * @typedef {{head: (Node | string)[], children?: () => Branch[] | Promise<Branch[]>, isOpen?: boolean,
 *   toggled?: (isOpen: boolean) => void}} Branch
 */

const BRANCHES_AT_ONCE = 200;

/**
 * Draws branches only as they are opened.
 * @template Item
 * @param {Item[]} items
 * @param {(item: Item, index: number) => Branch} branchOf
 */
export function tree(items, branchOf, first = 0, list = make("ul")) {
  const end = first + BRANCHES_AT_ONCE;
  list.append(...items.slice(first, end).map((item, at) => draw(branchOf(item, first + at))));
  if (end >= items.length) return list;
  const more = make("button", { className: "plain" }, `… ${(items.length - end).toLocaleString("en")} more`);
  const place = list.appendChild(make("li", {}, more));
  more.onclick = () => {
    tree(items, branchOf, end, list);
    place.nextElementSibling?.querySelector("button")?.focus();
    place.remove();
  };
  return list;
}

/** @param {Branch} branch */
function draw({ head, children, isOpen, toggled }) {
  if (!children) return make("li", {}, make("div", {}, make("span", { className: "twist" }), ...head));
  const name = head.map((part) => (typeof part === "string" ? part : part.textContent)).join(" ");
  const twist = make("button", { className: "plain twist", ariaExpanded: "false", ariaLabel: `Open ${name}` }, "▸");
  const item = make("li", {}, make("div", {}, twist, ...head));
  const toggle = reporting(async () => {
    const opens = twist.ariaExpanded === "false";
    Object.assign(twist, { ariaExpanded: `${opens}`, textContent: opens ? "▾" : "▸" });
    toggled?.(opens);
    const below = opens ? [tree(await children(), (branch) => branch)] : [];
    item.children[1]?.remove();
    if (twist.ariaExpanded === "true") item.append(...below);
  });
  twist.onclick = toggle;
  if (isOpen) toggle();
  return item;
}

/**
 * @param {string} name
 * @param {unknown} value
 * @returns {Branch}
 */
function branchOfValue(name, value) {
  return hasMembers(value)
    ? { head: [name], children: () => membersOf(value), isOpen: Object.keys(value).length <= 3 }
    : { head: [`${name}:`, make("span", { className: "value" }, textOf(value))] };
}

/**
 * As in the data model, an array under a key is that key several times.
 * @param {Record<string, unknown>} value
 */
const membersOf = (value) =>
  Object.entries(value).flatMap(([name, member]) =>
    (Array.isArray(member) ? member : [member]).map((item) => branchOfValue(name, item)),
  );

/**
 * @param {string} node
 * @param {unknown} value As its row has it. No id leads back to a piece of text or a comment, so that is all that they have.
 */
async function contentOf(node, value) {
  /** @type {{copy: unknown}[]} */
  const [row] = await rowsOf(post("query", { query: "select copy: copy(X) from node(:id) X", params: { id: node } }));
  return hasMembers(row?.copy) ? membersOf(row.copy) : [branchOfValue("text", value ?? row?.copy ?? "(it is gone)")];
}

/**
 * A row that names a node opens to that node's content, and any other to its own members.
 * @param {string[]} lines
 */
export function documentTree(lines) {
  const branches = tree(lines, (line, index) => {
    const row = parseRow(line);
    const [node, isOpen] = [row.node, index === 0];
    if (typeof node !== "string") return { ...branchOfValue(`row ${index + 1}`, row), isOpen: index < 20 };
    const note = make("span", { className: "value" }, textOf(row.reason ?? row.value));
    return { head: [node, note], children: () => contentOf(node, row.value), isOpen };
  });
  return make("div", { className: "tree" }, branches);
}
