// Beside the board: the radio, the cards, and the form that is being filled in.

import { cardsView, showCards } from "../common/cards.js";
import { button } from "../common/controls.js";
import { find, h, place } from "../common/dom.js";
import { focusForm, formView, hasForm, openForm } from "../common/form.js";
import { change } from "../common/state.js";
import { transcriptView } from "../common/transcript.js";

const BACK_TO_NEWEST_MS = 20000;
const TABS = {
  Radio: radioView,
  Cards: () => cardsView((choice) => button(choice, undefined, proposed)),
  Form: formView,
};

/** @type {keyof typeof TABS} */
let tab = "Radio";
let readingBack = false;
let backTimer = 0;

/** @param {keyof typeof TABS} name */
function openTab(name) {
  tab = name;
  readingBack = false;
  change();
  place("side").scrollIntoView({ block: "nearest" });
}

export function showRadio() {
  openTab("Radio");
  toTheNewest();
  find(".pane")?.focus();
}

/** @param {number | null} alarm */
export function showCard(alarm) {
  showCards(alarm);
  openTab("Cards");
  find(".filter, .box-card")?.focus();
}

export function startToneOut() {
  showCard(null);
}

/** @param {string} path */
export async function showForm(path) {
  if (!(await openForm(path))) return;
  openTab("Form");
  focusForm();
}

function proposed() {
  openTab("Radio");
  place("waiting").focus();
}

export function sideView() {
  if (tab === "Form" && !hasForm()) tab = "Radio";
  /** @param {keyof typeof TABS} name @param {() => void} onclick */
  const tabButton = (name, onclick) => h("button", { key: name, onclick, "aria-pressed": String(name === tab) }, name);
  return [
    h("nav", {},
      tabButton("Radio", showRadio),
      tabButton("Cards", startToneOut),
      hasForm() && tabButton("Form", () => openTab("Form")),
      h("a", { href: "/records", target: "records" }, "Records")),
    h("div.pane", { key: tab, tabindex: 0, role: "region", "aria-label": tab, onscroll }, TABS[tab]()),
  ];
}

function radioView() {
  return [readingBack && h("button.newest", { onclick: toTheNewest }, "↑ Back to the newest"), transcriptView()];
}

/** Someone who scrolls back is left to read, but the pane never stays behind by itself. @param {Event} event */
function onscroll(event) {
  const away = tab === "Radio" && /** @type {Element} */ (event.target).scrollTop > 0;
  if (away === readingBack) return;
  readingBack = away;
  putOffReturning();
  change();
}

/** The pane also scrolls by itself to keep its place, so only a hand on it counts as reading. */
function putOffReturning() {
  clearTimeout(backTimer);
  if (readingBack) backTimer = setTimeout(toTheNewest, BACK_TO_NEWEST_MS);
}

function toTheNewest() {
  if (tab === "Radio") find(".pane")?.scrollTo(0, 0);
}

for (const touch of ["wheel", "pointermove", "keydown"]) {
  place("side").addEventListener(touch, putOffReturning, { passive: true });
}
