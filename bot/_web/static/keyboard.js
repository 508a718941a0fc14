// Keys that move the focus. None of them sends anything.

import { startToneOut } from "./side.js";
import { change } from "./state.js";

const focus = (selector) => () => document.querySelector(selector)?.focus();
const JUMPS = {
  "/": () => {
    const line = document.querySelector("#command input");
    line?.focus();
    if (line && !line.value) line.value = "/";
  },
  w: focus("#waiting"),
  b: focus("button.face"),
  r: focus("#side .pane"),
  t: startToneOut,
  ArrowLeft: () => step(-1),
  ArrowUp: () => step(-1),
  ArrowRight: () => step(1),
  ArrowDown: () => step(1),
};
const STEPPED = ["button.face", "#menu button:enabled", "button.entry"];

export function onKey(event) {
  if (event.key === "Escape") change({ reply: null });
  if (event.ctrlKey || event.metaKey || event.altKey || event.target.matches("input, select")) return;
  if (event.key in JUMPS && JUMPS[event.key]() !== false) event.preventDefault();
}

function step(by) {
  const kind = STEPPED.find((selector) => document.activeElement.matches(selector));
  if (!kind) return false;
  const all = [...document.querySelectorAll(kind)];
  return all[all.indexOf(document.activeElement) + by]?.focus();
}
