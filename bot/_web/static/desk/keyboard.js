// Keys that move the focus. None of them sends anything.

import { find, findAll, place } from "../common/dom.js";
import { change } from "../common/state.js";
import { showRadio, startToneOut } from "./side.js";

/** @type {Record<string, () => unknown>} */
const JUMPS = {
  "/": () => {
    const line = /** @type {HTMLInputElement} */ (place("typed"));
    line.focus();
    line.value ||= "/";
  },
  m: () => (find(".untaken") ?? find(".alert"))?.focus(),
  w: () => place("waiting").focus(),
  d: () => place("todo").focus(),
  b: () => find("button.face")?.focus(),
  r: showRadio,
  t: startToneOut,
  n: () => find("#todo .more")?.click(),
};
/** @type {Record<string, number>} */
const ARROWS = { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1 };
const STEPPED = ["button.face", "#menu button:enabled", "button.entry"];

/** @param {KeyboardEvent} event */
export function onKey(event) {
  const { key, ctrlKey, metaKey, altKey } = event;
  const focused = /** @type {HTMLElement} */ (event.target);
  if (ctrlKey || metaKey || altKey) return;
  if (focused.matches("input, select")) {
    if (key === "Escape") focused.blur(); // the keys below then work, and what was typed stays
  } else if (key === "Escape") change({ reply: null });
  else if (key in JUMPS) {
    event.preventDefault();
    JUMPS[key]();
  } else if (key in ARROWS) {
    const kind = STEPPED.find((selector) => focused.matches(selector));
    if (!kind) return;
    event.preventDefault();
    const all = findAll(kind);
    all[all.indexOf(focused) + ARROWS[key]]?.focus();
  }
}
