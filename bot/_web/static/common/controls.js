// The buttons that the desk and the phone use, the command line, and the reply to a command.

import { h, place } from "./dom.js";
import { refuse, send } from "./requests.js";
import { isPlaying, play, playClip, stopPlaying } from "./sound.js";
import { change, mayCommand, state } from "./state.js";

/** Sends a chat command, and plays or saves any file that comes back. @param {string} text */
export async function run(text) {
  const reply = await send("/api/command", { text });
  if (reply?.file) {
    const { name, base64 } = reply.file;
    const blob = new Blob([Uint8Array.from(atob(base64), (byte) => byte.charCodeAt(0))]);
    if (name.endsWith(".mp3")) play(name, blob);
    else save(name, blob);
  }
  return reply;
}

/** @param {string} name @param {Blob} blob */
function save(name, blob) {
  const href = URL.createObjectURL(blob);
  Object.assign(document.createElement("a"), { href, download: name }).click();
  URL.revokeObjectURL(href);
}

/**
 * The attributes of a control that acts on what it shows. `steady.js` watches these.
 * @param {string} meaning
 * @param {(control: HTMLElement) => unknown} act
 */
export function acting(meaning, act) {
  /** @param {Event} event */
  const onclick = (event) => {
    const control = /** @type {HTMLElement} */ (event.currentTarget);
    if (!state.live) refuse("Not sent: the connection is lost, and this board may be stale.");
    else if (control.getAttribute("aria-disabled")) {
      refuse("Not sent: that had just changed or moved. Look, and press again.");
    } else act(control);
  };
  return { type: "button", "data-meaning": meaning, onclick };
}

/**
 * @param {Choice} choice
 * @param {string} [style]
 * @param {() => unknown} [then] follows a command that was carried out
 */
export function button({ label, command }, style, then) {
  const act = async () => (await run(command)) && then?.();
  // By its key, a button with other words is another button, and does not inherit the focus.
  return mayCommand() && h("button", { key: label, class: style, ...acting(`${label} ${command}`, act) }, label);
}

/** @param {string | null | undefined} clip @param {string} [label] */
export function clipButton(clip, label) {
  if (!clip) return null;
  const playing = isPlaying(clip);
  const onclick = () => (playing ? stopPlaying() : playClip(clip));
  const attributes = { type: "button", onclick, "aria-pressed": String(playing), "aria-label": label ?? "Play" };
  return h("button.clip", attributes, playing ? "■" : "▶\ufe0e", label && ` ${label}`);
}

export function replyView() {
  const { reply } = state;
  const close = { onclick: () => change({ reply: null }), "aria-label": "Close the reply" };
  return (
    reply &&
    h("div", { class: reply.refused && "refused" },
      h("p", {}, reply.text),
      h("button.quiet", close, "✕"),
      h("div.buttons", {}, reply.buttons.map((choice) => button(choice))))
  );
}

export function wireCommandLine() {
  const line = /** @type {HTMLInputElement} */ (place("typed"));
  place("command").onsubmit = async (event) => {
    event.preventDefault();
    const typed = line.value;
    line.value = ""; // at once, so that a second Enter does not send it again
    if (!(await run(typed))) line.value ||= typed;
  };
}
