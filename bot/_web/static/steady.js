// A click must land on what was seen. What is under the pointer is held still by scrolling, and a
// control that has moved or changed its meaning takes no press for a moment.

const HOLD_MS = 600;
const SLACK_PX = 4;

const holds = new WeakMap();
let pointer = null;

addEventListener("pointermove", (event) => (pointer = [event.clientX, event.clientY]));
document.documentElement.addEventListener("pointerleave", () => (pointer = null));

export function steadily(draw) {
  const before = survey();
  const under = pointer && document.elementFromPoint(...pointer);
  const anchor = under?.closest("[data-anchor]");
  const top = anchor?.getBoundingClientRect().top;
  draw();
  if (anchor?.isConnected) {
    scroller(anchor).scrollTop += anchor.getBoundingClientRect().top - top;
  }
  for (const [control, now] of survey()) {
    const was = before.get(control);
    const moved = was && Math.hypot(now.x - was.x, now.y - was.y) > SLACK_PX;
    if (moved || was?.meaning !== now.meaning) hold(control);
  }
}

function survey() {
  const places = new Map();
  for (const control of document.querySelectorAll("[data-meaning]")) {
    const { x, y } = control.getBoundingClientRect();
    places.set(control, { x, y, meaning: control.dataset.meaning });
  }
  return places;
}

function scroller(element) {
  if (!element) return document.scrollingElement;
  const scrolls = getComputedStyle(element).overflowY === "auto";
  return scrolls ? element : scroller(element.parentElement);
}

function hold(control) {
  control.setAttribute("aria-disabled", "true");
  clearTimeout(holds.get(control));
  holds.set(control, setTimeout(() => control.removeAttribute("aria-disabled"), HOLD_MS));
}
