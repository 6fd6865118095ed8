import { post } from "./api.js";
import { describeCluster, showCluster } from "./cluster.js";
import { byId, reporting, tell } from "./dom.js";
import { EXAMPLES, linkTo } from "./history.js";
import { showQuery } from "./query.js";
import { redraw } from "./results.js";
import { showSources } from "./sources.js";
import { showViews } from "./views.js";

/** @type {Map<string, (left: AbortSignal) => Promise<void>>} */
const SCREENS = new Map([
  ["query", showQuery],
  ["views", showViews],
  ["sources", showSources],
  ["cluster", showCluster],
]);

let visit = new AbortController();

const navigate = reporting(async () => {
  visit.abort();
  visit = new AbortController();
  const [{ signal }, named] = [visit, location.hash.slice(1).split("?")[0]];
  tell("");
  const isEmpty = named === "" && (await describeCluster()).sites.every((site) => site.sources === 0);
  const name = SCREENS.has(named) ? named : isEmpty ? "welcome" : "query";
  if (signal.aborted) return;
  for (const screen of document.querySelectorAll("section")) screen.hidden = screen.id !== `screen-${name}`;
  for (const link of document.querySelectorAll("nav a"))
    link.ariaCurrent = link.getAttribute("href") === `#${name}` ? "page" : null;
  await SCREENS.get(name)?.(signal);
});

byId("load-sample").onclick = reporting(async () => {
  await post("batch", await (await fetch("console/sample.json")).json());
  location.hash = linkTo(EXAMPLES[0]);
});

const { style } = document.documentElement;
style.colorScheme = localStorage.getItem("theme") ?? "";
byId("theme").onclick = () => {
  const isDark = style.colorScheme ? style.colorScheme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  style.colorScheme = isDark ? "light" : "dark";
  localStorage.setItem("theme", style.colorScheme);
  redraw();
};

addEventListener("hashchange", navigate);
navigate();
