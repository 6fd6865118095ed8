import { answerOf, send } from "./api.js";
import { byId, colourOf, counted, figures, make, messageOf, reporting, siteMark, sizeOf } from "./dom.js";
import { cluster, nextBeat, pause } from "./pulse.js";
import { isRefused } from "./token.js";

/**
 * @typedef {import("./pulse.js").Site} Site
 * @typedef {{id: string, query: string, seconds: number, memory: number, member: string, view?: string, client?: string}} Running
 */

const [LOOK_AGAIN_MS, PATIENCE_MS] = [1000, 5000];

/**
 * @param {Site} site
 * @param {number} mostBytes
 */
function cardOf({ site, sources, nodes, edges, bytes, lag }, mostBytes) {
  const share = make("div");
  Object.assign(share.style, { width: `${(100 * bytes) / mostBytes}%`, background: colourOf(site) });
  const facts = [
    counted(sources, "source"),
    counted(nodes, "node"),
    counted(edges, "edge"),
    lag > 0 ? `${counted(lag, "version")} behind` : "current",
  ];
  return make(
    "div",
    { className: "card" },
    make("div", { className: "bar" }, make("b", { className: "grow" }, siteMark(site)), sizeOf(bytes)),
    make("div", { className: "meter" }, share),
    make("p", { className: "faint" }, facts.join(" · ")),
  );
}

/**
 * @param {import("./pulse.js").Cluster} last
 * @param {boolean} isCurrent
 */
function draw({ version, members, sites }, isCurrent) {
  const mostBytes = Math.max(1, ...sites.map((site) => site.bytes));
  const memory = sizeOf(sites.reduce((sum, site) => sum + site.bytes, 0));
  const facts = { members: members.length, sites: sites.length, version, "of data in memory": memory };
  byId("cluster-figures").replaceChildren(figures(facts));
  byId("members").replaceChildren(
    ...members.flatMap(({ address, status: told }) => {
      const status = isCurrent ? told : "not known";
      const cards = sites.filter((site) => site.member === address).map((site) => cardOf(site, mostBytes));
      return [
        make("h2", {}, `${address} `, make("span", { className: status === "up" ? "faint" : "bad" }, `· ${status}`)),
        make("div", { className: "cards" }, ...cards),
      ];
    }),
  );
}

/** @param {Running} running */
function itemOf({ id, query }) {
  const onclick = reporting(() => send(`queries/${id}`, { method: "DELETE" }));
  const about = make("div", { className: "grow" }, make("code", {}, query), make("p", { className: "faint" }));
  return make("li", { id: `running-${id}`, className: "bar" }, about, make("button", { onclick }, "Cancel"));
}

/** Items that stay are not made again, so that a button can be reached and pressed. @param {AbortSignal} signal */
async function listRunning(signal) {
  const { lines, end } = await answerOf(send("queries", { signal: AbortSignal.any([signal, AbortSignal.timeout(PATIENCE_MS)]) }));
  const items = lines.map((line) => {
    /** @type {Running} */
    const running = JSON.parse(line);
    const { seconds, memory, member, view, client } = running;
    const item = byId(`running-${running.id}`) ?? byId("running").appendChild(itemOf(running));
    const origin = view ? `for the view ${view}` : client ? `from ${client}` : "";
    const facts = [`${seconds.toFixed(0)} s`, sizeOf(memory), `on ${member}`, origin];
    item.querySelector("p")?.replaceChildren(facts.filter(Boolean).join(" · "));
    return item;
  });
  for (const item of byId("running").querySelectorAll("li")) if (!items.includes(item)) item.remove();
  return [lines.length === 0 ? "None." : "", ...end.warnings].join(" ");
}

/** @param {AbortSignal} signal */
async function followRunning(signal) {
  for (; !signal.aborted; await pause(LOOK_AGAIN_MS)) {
    byId("running-note").textContent = await listRunning(signal).catch((error) => {
      byId("running").replaceChildren();
      return `They are not known. ${error instanceof DOMException ? "" : messageOf(error)}`;
    });
    while (isRefused() && !signal.aborted) await pause(LOOK_AGAIN_MS);
  }
}

/** @param {AbortSignal} signal Aborted when the screen is left. */
export async function showCluster(signal) {
  followRunning(signal);
  for (let last = cluster; !signal.aborted; await nextBeat()) {
    last = cluster ?? last;
    if (last) draw(last, last === cluster);
  }
}
