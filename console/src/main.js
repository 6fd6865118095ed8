import { post, rowsOf } from "./api.js";
import { showCluster } from "./cluster.js";
import { byId, reporting, tell } from "./dom.js";
import { showLinks } from "./links.js";
import { describeCluster, keepPulse } from "./pulse.js";
import { showQuery } from "./query.js";
import { showSource } from "./source.js";
import { showSources } from "./sources.js";
import { showViews } from "./views.js";

/** @type {Map<string, (left: AbortSignal) => Promise<unknown>>} */
const SCREENS = new Map([
  ["links", showLinks],
  ["query", showQuery],
  ["views", showViews],
  ["sources", showSources],
  ["source", showSource],
  ["cluster", showCluster],
]);

let visit = new AbortController();

async function firstScreen() {
  if ((await describeCluster()).sites.every((site) => site.sources === 0)) return "welcome";
  const hasLinks = async (/** @type {string} */ query) => (await rowsOf(post("query", { query, limit: 1 }))).length > 0;
  return (await hasLinks("~>")) || (await hasLinks("broken links.")) ? "links" : "query";
}

const navigate = reporting(async () => {
  visit.abort();
  visit = new AbortController();
  const [{ signal }, named] = [visit, location.hash.slice(1).split("?")[0]];
  tell("");
  const name = SCREENS.has(named) ? named : await firstScreen();
  if (signal.aborted) return;
  for (const screen of document.querySelectorAll("section")) screen.hidden = screen.id !== `screen-${name}`;
  for (const link of document.querySelectorAll("nav a"))
    link.ariaCurrent = link.getAttribute("data-screen") === name ? "page" : null;
  await SCREENS.get(name)?.(signal).catch((error) => signal.aborted || Promise.reject(error));
});

byId("load-sample").onclick = reporting(async () => {
  await post("batch", await (await fetch("console/sample.json")).json());
  location.hash = "#links";
});

const { style } = document.documentElement;
style.colorScheme = localStorage.getItem("theme") ?? "";
byId("theme").onclick = () => {
  const isDark = style.colorScheme ? style.colorScheme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  style.colorScheme = isDark ? "light" : "dark";
  localStorage.setItem("theme", style.colorScheme);
};

addEventListener("hashchange", navigate);
keepPulse();
navigate();
