// Asking the service for things. Whatever goes wrong is shown as a reply.

import { change, state } from "./state.js";

const PATIENCE_MS = 15000;
const SHOWN_MS = 4000;
const NO_ANSWER = "The service did not answer. Check the board before you try again.";

/** The response, or null. */
export async function ask(path, body) {
  const post = body && {
    method: "POST",
    headers: { "Content-Type": "application/json" },
    body: JSON.stringify(body),
  };
  try {
    const response = await fetch(path, { ...post, signal: AbortSignal.timeout(PATIENCE_MS) });
    if (response.ok) return response;
    const json = response.headers.get("Content-Type")?.includes("json");
    refuse(json ? (await response.json()).text : await response.text());
  } catch {
    refuse(NO_ANSWER);
  }
  return null;
}

export function refuse(text) {
  change({ reply: { text, refused: true, buttons: [] } });
}

/** Sends a chat command. Gives its reply if it was carried out. */
export async function send(text) {
  const reply = await (await ask("/api/command", { text }))?.json();
  if (!reply) return null;
  if (reply.refused) reply.text = `Not done. ${reply.text}`;
  change({ reply });
  const brief = !reply.refused && !reply.buttons.length && !reply.text.includes("\n");
  if (brief) setTimeout(() => state.reply === reply && change({ reply: null }), SHOWN_MS);
  return reply.refused ? null : reply;
}
