// The buttons that every view uses, and the command line's reply.

import { h } from "./dom.js";
import { ask, refuse, send } from "./requests.js";
import { play, stopPlaying } from "./sound.js";
import { change, mayCommand, state } from "./state.js";

/** Sends a command, and plays or saves any file that comes back. */
export async function run(command) {
  const reply = await send(command);
  if (reply?.file) {
    const { name, base64 } = reply.file;
    const blob = new Blob([Uint8Array.from(atob(base64), (byte) => byte.charCodeAt(0))]);
    if (name.endsWith(".ogg")) play(name, blob);
    else save(name, blob);
  }
  return reply;
}

/** Puts the start of a command on the command line, for the dispatcher to finish. */
export function begin(command) {
  const line = document.querySelector("#command input");
  line.value = command;
  line.focus();
}

function save(name, blob) {
  const href = URL.createObjectURL(blob);
  Object.assign(document.createElement("a"), { href, download: name }).click();
  URL.revokeObjectURL(href);
}

/** The attributes of a control that acts on what it shows. `steady.js` watches these. */
export function acting(meaning, act) {
  return {
    type: "button",
    "data-meaning": meaning,
    onclick(event) {
      if (!state.live) refuse("Not sent: the connection is lost, and this board may be stale.");
      else if (event.currentTarget.getAttribute("aria-disabled")) {
        refuse("Not sent: that had just changed or moved. Look, and press again.");
      } else act(event.currentTarget);
    },
  };
}

/** For a dispatcher alone. `then` follows a command that was carried out. */
export function button({ label, command }, style, then) {
  const act = async () => (await run(command)) && then?.();
  const attributes = { class: style, ...acting(`${label} ${command}`, act) };
  return mayCommand() && h("button", attributes, label);
}

export function clipButton(clip, label) {
  const playing = state.playing === clip;
  const onclick = async () => {
    if (playing) return stopPlaying();
    const response = await ask(`/api/clips/${encodeURIComponent(clip)}`);
    if (response) play(clip, await response.blob());
  };
  const attributes = { type: "button", onclick, "aria-pressed": String(playing) };
  attributes["aria-label"] = label ?? "Play";
  return clip && h("button.clip", attributes, playing ? "■" : "▶\ufe0e", label && ` ${label}`);
}

export function replyView() {
  const { reply } = state;
  const close = { onclick: () => change({ reply: null }), "aria-label": "Close the reply" };
  const choice = ({ label, command }) => h("button", acting(command, () => run(command)), label);
  return (
    reply &&
    h("div", { class: reply.refused && "refused" },
      h("p", {}, reply.text),
      h("button.quiet", close, "✕"),
      h("div.buttons", {}, reply.buttons.map(choice)))
  );
}
