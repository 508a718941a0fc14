// A click must land on what was seen. What is under the pointer is held still by scrolling, and a
// control that has moved or changed its meaning takes no press for a moment.

import { findAll } from "./dom.js";

const HOLD_MS = 600;
const SLACK_PX = 4;

/** @type {WeakMap<Element, number>} */
const holds = new WeakMap();
/** @type {[number, number] | null} */
let pointer = null;

addEventListener("pointermove", (event) => {
  pointer = [event.clientX, event.clientY];
});
document.documentElement.addEventListener("pointerleave", () => {
  pointer = null;
});

/** @param {() => void} draw */
export function steadily(draw) {
  const before = survey();
  const focused = document.activeElement;
  const anchor = pointer && document.elementFromPoint(...pointer)?.closest("[data-anchor]");
  const top = anchor?.getBoundingClientRect().top ?? 0;
  draw();
  // An element loses the focus when it changes places with another.
  if (focused instanceof HTMLElement && document.activeElement === document.body) {
    focused.focus({ preventScroll: true });
  }
  if (anchor?.isConnected) scroller(anchor).scrollTop += anchor.getBoundingClientRect().top - top;
  for (const [control, now] of survey()) {
    const was = before.get(control);
    const moved = was && Math.hypot(now.x - was.x, now.y - was.y) > SLACK_PX;
    if (moved || was?.meaning !== now.meaning) hold(control);
  }
}

function survey() {
  return new Map(findAll("[data-meaning]").map((control) => {
    const { x, y } = control.getBoundingClientRect();
    return [control, { x, y, meaning: control.dataset.meaning }];
  }));
}

/** @param {Element} element @returns {Element} */
function scroller(element) {
  const scrolls = getComputedStyle(element).overflowY === "auto";
  return scrolls || !element.parentElement ? element : scroller(element.parentElement);
}

/** @param {Element} control */
function hold(control) {
  control.setAttribute("aria-disabled", "true");
  clearTimeout(holds.get(control));
  holds.set(control, setTimeout(() => control.removeAttribute("aria-disabled"), HOLD_MS));
}
