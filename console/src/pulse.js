// Asks the server how it is every second or two. That finds a dead or frozen one, and tells the screens of each new version.
import { send } from "./api.js";
import { messageOf, warn } from "./dom.js";
import { isRefused } from "./token.js";

/**
 * @typedef {{site: number, member: string, sources: number, nodes: number, edges: number, bytes: number, lag: number}} Site
 * @typedef {{version: number, members: {address: string, status: string}[], sites: Site[]}} Cluster
 */

const [BEAT_MS, PATIENCE_MS] = [1000, 3000];

/** Null while the server does not answer. @type {Cluster | null} */
export let cluster = null;

let beat = Promise.withResolvers();

/** @param {number} ms */
export const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

export const nextBeat = () => beat.promise;

/** @param {AbortSignal} [signal] @returns {Promise<Cluster>} */
export const describeCluster = async (signal) => (await send("cluster", { signal })).json();

/** @param {unknown} error */
async function reasonFor(error) {
  const isLive = await fetch("healthz/live", { signal: AbortSignal.timeout(BEAT_MS) }).then(
    (response) => response.ok,
    () => false,
  );
  if (!isLive) return "The server does not answer.";
  const isSilent = error instanceof DOMException;
  return `The server is running, but ${isSilent ? "its database does not answer; it may have lost a member" : messageOf(error)}.`;
}

/**
 * Does some work now, and again for each new version, until the signal is aborted. Work that fails is tried again.
 * @param {AbortSignal} signal
 * @param {() => Promise<unknown>} work
 * @param {(message: string) => void} complain
 */
export async function atEachVersion(signal, work, complain) {
  /** @type {number | undefined} */
  let reached;
  while (!signal.aborted) {
    const [version, began] = [cluster?.version, performance.now()];
    try {
      await work();
      reached = version;
    } catch (error) {
      if (!signal.aborted) complain(messageOf(error));
    }

    // Under constant writes, this leaves the server most of its time.
    await pause(2 * (performance.now() - began));
    do await nextBeat();
    while (!signal.aborted && (!cluster || cluster.version === reached));
  }
}

export async function keepPulse() {
  for (; ; await pause(BEAT_MS)) {
    if (isRefused() || document.hidden) continue;
    try {
      cluster = await describeCluster(AbortSignal.timeout(PATIENCE_MS));
      warn("server", "");
    } catch (error) {
      cluster = null;
      if (!isRefused()) warn("server", `${await reasonFor(error)} What is shown may be out of date.`);
    }
    beat.resolve(undefined);
    beat = Promise.withResolvers();
  }
}
