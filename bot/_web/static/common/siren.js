// Which calls for help are sounding on this screen. Each is silenced by itself, so that the next
// one always sounds.

import { h } from "./dom.js";
import { change, role, state, untaken } from "./state.js";

/** @type {Set<string>} */
const silenced = new Set();

/** Clear calls that may be an open alert's caller, or another. Only a dispatcher can place one. */
export function unplacedCalls() {
  return role === "dispatcher" ? state.board.prompts.filter((prompt) => prompt.raise_at) : [];
}

export function sirenWanted() {
  return [...untaken(), ...unplacedCalls()].some((call) => !silenced.has(nameOf(call)));
}

/** @param {Alert | Prompt} call */
export function silenceButton(call) {
  const onclick = () => {
    silenced.add(nameOf(call));
    change();
  };
  const off = silenced.has(nameOf(call));
  return h("button.silence", { type: "button", onclick, disabled: off }, off ? "Silenced here" : "Silence here");
}

/** @param {Alert | Prompt} call */
function nameOf(call) {
  return "doubt" in call ? `call ${call.doubt}` : `alert ${call.number}`;
}
