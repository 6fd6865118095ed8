import { ask, byId, warn } from "./dom.js";

/** The token that the server has last refused, which is null for none at all. @type {string | null | undefined} */
let refused;

export const token = () => sessionStorage.getItem("token");

export const isRefused = () => refused === token();

/** @param {string} question */
async function change(question) {
  const given = (await ask(question, { type: "password" }))?.trim();
  if (!given) return;
  sessionStorage.setItem("token", given.replace(/[^ -~]/g, "?"));
  refused = undefined;
  warn("token", "");
  dispatchEvent(new Event("hashchange"));
}

/**
 * Asks for another token, but only once, so that declining leaves the user in peace.
 * @param {string | null} sent
 * @returns {string} What to tell of the request.
 */
export function noteRefused(sent) {
  const reason = sent ? "The server does not take this token." : "This server needs its token.";
  if (sent !== token() || isRefused()) return reason;
  refused = sent;
  byId("token").hidden = false;
  warn("token", `${reason} Choose “Token…” to give it.`);
  change(reason);
  return reason;
}

byId("token").hidden = !token();
byId("token").onclick = () => change("The server's token");
