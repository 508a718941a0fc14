// Finding a box card, and reading it level by level.

import { fieldOf, find, h } from "./dom.js";
import { ask } from "./requests.js";
import { change, state } from "./state.js";

/** @type {Card[] | null} */
let cards = null;
/** A card, or the number of the alarm whose card it is. @type {Card | number | null} */
let chosen = null;
let filter = "";

/** Shows an alarm's card, or else the list of all. @param {number | null} alarm */
export async function showCards(alarm = null) {
  chosen = alarm;
  filter = "";
  change();
  cards = (await (await ask("/api/cards"))?.json()) ?? cards;
  change();
}

/** @param {(choice: Choice) => View} [proposeButton] */
export function cardsView(proposeButton) {
  // An open alarm keeps the card that it began with.
  const card = typeof chosen === "number" ? state.board.alarms.find((it) => it.number === chosen)?.card : chosen;
  return card ? cardView(card, proposeButton) : listView();
}

function listView() {
  const words = filter.toLowerCase().split(/\s+/);
  const fitting = cards?.filter(({ title, about }) =>
    words.every((word) => `${title} ${about}`.toLowerCase().includes(word)));
  /** @param {Event} event */
  const oninput = (event) => {
    filter = fieldOf(event).value;
    change();
  };
  const label = "Department, box or type";
  return [
    h("input.filter", { type: "search", value: filter, oninput, placeholder: label, "aria-label": label }),
    fitting?.map((card) =>
      h("button.entry", { key: card.title, onclick: () => choose(card) },
        h("b", {}, card.title), h("small", {}, card.about))),
    !fitting?.length && h("p.idle", {}, fitting ? "No card in force fits." : "The cards have not been read yet."),
  ];
}

/** @param {Card | null} card */
function choose(card) {
  chosen = card;
  change();
  find(card ? ".box-card" : ".filter")?.focus();
}

/** @param {Card} card @param {(choice: Choice) => View} [proposeButton] */
function cardView({ title, about, levels, notes }, proposeButton) {
  return h("div.box-card", { tabindex: -1 },
    h("h2", {}, title),
    h("p.faint", {}, about),
    levels.map(({ name, out, propose, lines }) =>
      h("section", { class: out && "out" },
        h("h3", {}, name, out && h("small", {}, "out"), propose && proposeButton?.(propose)),
        lines.map((line) => h("p", {}, line)))),
    notes.map((note) => h("p.faint", {}, note)),
    h("button", { onclick: () => choose(null) }, "All cards"));
}
