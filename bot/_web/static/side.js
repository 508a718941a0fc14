// Beside the board: the transcript, the cards and past incidents.

import { button, clipButton } from "./controls.js";
import { h } from "./dom.js";
import { ask } from "./requests.js";
import { change, state } from "./state.js";
import { clockSeconds } from "./time.js";

const TABS = {
  radio: { label: "Radio", view: radioView },
  cards: { label: "Cards", view: cardsView, from: "/api/cards" },
  incidents: { label: "Incidents", view: incidentsView, from: "/api/incidents" },
};
const FORMATS = ["html", "pdf", "csv", "json"];

async function openTab(tab, parts) {
  change({ tab, ...parts });
  document.getElementById("side").scrollIntoView({ block: "nearest" });
  const response = TABS[tab].from && (await ask(TABS[tab].from));
  if (response) change({ [tab]: await response.json() });
}

export function showCard(card) {
  openTab("cards", { card });
}

export function startToneOut() {
  openTab("cards", { card: null, filter: "" });
  document.querySelector("#side input").focus();
}

export function sideView() {
  const tab = ([name, { label }]) => {
    const onclick = () => openTab(name, { card: null });
    return h("button", { onclick, "aria-pressed": String(name === state.tab) }, label);
  };
  return [
    h("nav", {}, Object.entries(TABS).map(tab)),
    h("div.pane", { key: state.tab, tabindex: 0 }, TABS[state.tab].view()),
  ];
}

function radioView() {
  const line = ({ id, at, kind, source, text, script, clip }) =>
    h("li", { key: id, class: `is-${kind}`, "data-anchor": true },
      h("time", {}, clockSeconds(at)),
      script
        ? h("details", {}, h("summary", {}, text), script)
        : h("p", {}, source && h("b", {}, `${source} `), text || "(no words)"),
      clipButton(clip));
  return [
    h("p.faint.caveat", {}, "Newest first. Machine transcripts may be wrong."),
    h("ol.transcript", {}, state.board.transcript.map(line).reverse()),
  ];
}

function cardsView() {
  const { card, cards, filter, board } = state;
  // An open alarm keeps the card that it began with.
  const shown = card?.alarm ? board.alarms.find((each) => each.number === card.alarm)?.card : card;
  if (shown) return cardView(shown);
  const words = filter.toLowerCase().split(/\s+/);
  const fits = (each) => words.every((word) => `${each.title} ${each.about}`.toLowerCase().includes(word));
  const fitting = cards.filter(fits);
  const oninput = (event) => change({ filter: event.target.value });
  const label = "Department, box or type";
  return [
    h("input", { type: "search", value: filter, oninput, placeholder: label, "aria-label": label }),
    fitting.map((each) =>
      h("button.entry", { key: each.title, onclick: () => choose(each) },
        h("b", {}, each.title), h("small", {}, each.about))),
    !fitting.length && h("p.idle", {}, "No card in force fits."),
  ];
}

function choose(card) {
  change({ card });
  document.querySelector("#side .pane").focus();
}

function cardView(card) {
  const proposed = () => {
    change({ tab: "radio" });
    document.getElementById("waiting").focus();
  };
  return [
    h("h2", {}, card.title),
    h("p.faint", {}, card.about),
    card.levels.map((level) =>
      h("section", { class: level.out && "out" },
        h("h3", {}, level.name, level.out && h("small", {}, "out"), level.propose && button(level.propose, null, proposed)),
        level.lines.map((line) => h("p", {}, line)))),
    card.notes.map((note) => h("p.faint", {}, note)),
  ];
}

function incidentsView() {
  const link = (number, format) =>
    h("a", { href: `/incidents/${number}.${format}`, target: "_blank" }, format === "html" ? "Report" : format.toUpperCase());
  return [
    state.incidents.map(({ incident, line }) =>
      h("section", { key: incident },
        h("p", {}, line),
        h("div.buttons", {}, FORMATS.map((format) => link(incident, format))))),
    !state.incidents.length && h("p.idle", {}, "No incident has been logged."),
  ];
}
