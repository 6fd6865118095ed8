import { send } from "./api.js";
import { byId, colourOf, counted, figures, make, siteMark, sizeOf } from "./dom.js";

/**
 * @typedef {{site: number, member: string, sources: number, nodes: number, edges: number, bytes: number, lag: number}} Site
 * @typedef {{version: number, members: {address: string, status: string}[], sites: Site[]}} Cluster
 */

/** @returns {Promise<Cluster>} */
export const describeCluster = async () => (await send("cluster")).json();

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

export async function showCluster() {
  const { version, members, sites } = await describeCluster();
  const mostBytes = Math.max(1, ...sites.map((site) => site.bytes));
  const memory = sizeOf(sites.reduce((sum, site) => sum + site.bytes, 0));
  byId("screen-cluster").replaceChildren(
    make(
      "div",
      { className: "card" },
      figures({ members: members.length, sites: sites.length, version, "of data in memory": memory }),
    ),
    ...members.flatMap(({ address, status }) => [
      make("h2", {}, `${address} `, make("span", { className: status === "up" ? "faint" : "bad" }, `· ${status}`)),
      make(
        "div",
        { className: "cards" },
        ...sites.filter((site) => site.member === address).map((site) => cardOf(site, mostBytes)),
      ),
    ]),
  );
}
