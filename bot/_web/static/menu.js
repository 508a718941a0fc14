// The one menu, for a company or an alarm. It stays open and up to date as the board changes.

import { acting, begin, run } from "./controls.js";
import { h, patch } from "./dom.js";
import { ask } from "./requests.js";
import { change, mayCommand, state } from "./state.js";

const popover = document.getElementById("menu");
const MARGIN_PX = 8;

export function menuButton(whose, label, face) {
  const onclick = (event) => openMenu(whose, event.currentTarget);
  const attributes = { onclick, "aria-label": label, "aria-haspopup": "menu" };
  return mayCommand() && h("button.more", attributes, face);
}

async function fetchMenu(whose) {
  const { alarms } = state.board;
  const query = new URLSearchParams({ company: whose.company ?? "" });
  const choices = await (await ask(`/api/alarms/${whose.alarm}/menu?${query}`))?.json();
  return { whose, choices: choices ?? [], asOf: alarms };
}

export async function refreshMenu() {
  const { menu, board } = state;
  if (!popover.matches(":popover-open") || menu.asOf === board.alarms) return;
  menu.asOf = board.alarms;
  const fresh = await fetchMenu(menu.whose);
  if (state.menu.whose === menu.whose) change({ menu: fresh });
}

export async function openMenu(whose, opener) {
  state.menu = await fetchMenu(whose);
  if (!state.menu.choices.length || popover.closest("[inert]")) return;
  patch(popover, menuView()); // not a redraw: a menu that was asked for needs no moment to settle
  popover.showPopover();
  // Never over its button, or a double click would choose from it.
  const { left, top, bottom } = opener.getBoundingClientRect();
  const below = top < innerHeight - bottom;
  popover.style.maxHeight = `${(below ? innerHeight - bottom : top) - MARGIN_PX}px`;
  popover.style.left = `${Math.min(left, innerWidth - popover.offsetWidth - MARGIN_PX)}px`;
  popover.style.top = `${below ? bottom : top - popover.offsetHeight}px`;
  popover.querySelector("button:enabled")?.focus();
}

export function closeMenu() {
  if (popover.matches(":popover-open")) popover.hidePopover();
}

export function menuView() {
  const { menu, board, live } = state;
  const { alarm: number, company } = menu?.whose ?? {};
  const alarm = board.alarms.find((each) => each.number === number);
  const subject = company ? alarm?.companies.find((each) => each.id === company) : alarm;
  if (!subject || !live) return closeMenu();
  return [
    h("h2", {}, subject.name ?? subject.title),
    // What does not apply keeps its place, so that the rest do not move.
    menu.choices.map(({ label, command }) => {
      const act = () => {
        closeMenu();
        if (command.endsWith(" ")) begin(command);
        else run(command);
      };
      return h("button", { ...acting(label, act), disabled: !command }, label);
    }),
  ];
}
