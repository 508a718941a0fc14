// Asking the service for things. Whatever goes wrong is shown as a reply.

import { change, state } from "./state.js";

const PATIENCE_MS = 15000;
const SHOWN_MS = 4000;
const NO_ANSWER = "The service did not answer. Check the board before you try again.";

/**
 * The response, or null. With a body, the request is a POST.
 * @param {string} path
 * @param {object} [body]
 */
export async function ask(path, body) {
  const post = body && {
    method: "POST",
    headers: { "Content-Type": "application/json" },
    body: JSON.stringify(body),
  };
  const patience = new AbortController();
  setTimeout(() => patience.abort(), PATIENCE_MS);
  try {
    const response = await fetch(path, { ...post, signal: patience.signal });
    if (response.ok) return response;
    const json = response.headers.get("Content-Type")?.includes("json");
    refuse(json ? (await response.json()).text : await response.text());
  } catch {
    refuse(NO_ANSWER);
  }
  return null;
}

/** Something that is being kept fresh, or null. Failing is no news. @param {string} path */
export function askAgain(path) {
  return fetch(path).then((response) => (response.ok ? response.json() : null)).catch(() => null);
}

/** @param {string} text */
export function refuse(text) {
  change({ reply: { text, refused: true, buttons: [] } });
}

/**
 * Sends a command or a form, and shows the reply. Gives that reply if it was carried out.
 * @param {string} path
 * @param {object} body
 */
export async function send(path, body) {
  /** @type {Reply | undefined} */
  const reply = await (await ask(path, body))?.json();
  if (!reply) return null;
  if (reply.refused) reply.text = `Not done. ${reply.text}`;
  change({ reply });
  const brief = !reply.refused && !reply.buttons.length && !reply.text.includes("\n");
  if (brief) setTimeout(() => state.reply === reply && change({ reply: null }), SHOWN_MS);
  return reply.refused ? null : reply;
}
