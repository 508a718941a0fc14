// The one menu, which also puts the question before a grave step. It stays open and up to date as
// the board changes, and blocks nothing else on the page.

import { acting, run } from "../common/controls.js";
import { findAll, h, patch, place } from "../common/dom.js";
import { ask, askAgain } from "../common/requests.js";
import { change, mayCommand, onChange, state } from "../common/state.js";
import { showForm } from "./side.js";

/** @typedef {{title: string, path: string}} Menu */

const MARGIN_PX = 8;
const popover = place("menu");
/** @type {{menu: Menu, choices: Choice[], asOf: number} | null} */
let listed = null;
/** The choice whose question is being put, exactly as it was when it was chosen. @type {Choice | null} */
let asked = null;
let opener = popover;

onChange(refresh);

/** @param {Menu} menu @param {string} face @param {string} label */
export function menuButton(menu, face, label = `More for ${menu.title}`) {
  /** @param {Event} event */
  const onclick = (event) => openMenu(menu, /** @type {HTMLElement} */ (event.currentTarget));
  return mayCommand() && h("button.more", { onclick, "aria-label": label, "aria-haspopup": "dialog" }, face);
}

/** A button outside the menu for a choice that may have a form or a question. @param {Choice} choice @param {string} [style] */
export function choiceButton(choice, style) {
  const attributes = acting(`${choice.label} ${choice.command}`, (control) => choose(choice, control));
  return mayCommand() && h("button", { ...attributes, class: style }, choice.label);
}

/** @param {Menu} menu @param {HTMLElement} control */
export async function openMenu(menu, control) {
  const choices = await (await ask(menu.path))?.json();
  if (!choices?.length) return;
  listed = { menu, choices, asOf: state.board.now };
  asked = null;
  patch(popover, menuView()); // not a redraw: a menu that was asked for needs no moment to settle
  showBeside(control);
}

/** @param {Choice} choice @param {HTMLElement} control */
function choose(choice, control) {
  close();
  if (choice.form) showForm(choice.form);
  else if (choice.question) {
    asked = choice;
    change(); // a redraw, so that the second half of a double click cannot answer it
    showBeside(control);
  } else run(choice.command);
}

/** Never over its button, or a double click would choose from it. @param {HTMLElement} control */
function showBeside(control) {
  opener = control;
  popover.showPopover();
  const { left, top, bottom } = control.getBoundingClientRect();
  const below = top < innerHeight - bottom;
  popover.style.maxHeight = `${(below ? innerHeight - bottom : top) - MARGIN_PX}px`;
  popover.style.left = `${Math.max(Math.min(left, innerWidth - popover.offsetWidth - MARGIN_PX), 0)}px`;
  popover.style.top = `${below ? bottom : top - popover.offsetHeight}px`;
  findAll("button:enabled", popover)[0]?.focus();
}

function close() {
  popover.togglePopover(false);
}

async function refresh() {
  const shown = listed;
  if (!popover.matches(":popover-open")) return;
  if (!state.live || !opener.isConnected) return close();
  if (asked || !shown || shown.asOf === state.board.now) return;
  shown.asOf = state.board.now;
  shown.choices = (await askAgain(shown.menu.path)) ?? shown.choices;
  change();
}

export function menuView() {
  if (asked) return questionView(asked);
  return listed && [
    h("h2", {}, listed.menu.title),
    // What does not apply keeps its place, so that the rest do not move.
    h("div.choices", {}, listed.choices.map((choice) =>
      h("button", { ...acting(choice.label, () => choose(choice, opener)), disabled: !(choice.command || choice.form) },
        choice.label))),
  ];
}

/** No comes first and has the focus, so that a second Enter changes nothing. @param {Choice} choice */
function questionView({ label, command, question }) {
  const yes = () => {
    close();
    run(command);
  };
  return h("div.asking", {},
    h("p", {}, question),
    h("div.buttons", {},
      h("button", { onclick: close }, "No, go back"),
      h("button.grave", acting(command, yes), `Yes: ${label.replace("…", "")}`)));
}
