// What waits for the dispatcher: cards for whatever must be decided or read out, and a list of
// duties. The cards are never cut short. They take room from the board instead.

import { findAll, h, place } from "../common/dom.js";
import { unplacedCalls } from "../common/siren.js";
import { mayCommand, state } from "../common/state.js";
import { alertView } from "./alert.js";
import { proposalsAndDrafts } from "./drafts.js";
import { menuButton } from "./menu.js";
import { doubtCard, promptRow, scriptCard } from "./prompt.js";
import { proposalView } from "./proposal.js";
import { startToneOut } from "./side.js";

const DIVISION_MENU = { title: "New", path: "/api/menu" };

/** Only the newest doubtful call is a card, so that a noisy channel cannot crowd a proposal out. */
function doubts() {
  const doubtful = state.board.prompts.filter((prompt) => prompt.doubt && !prompt.raise_at);
  return [...unplacedCalls(), ...doubtful.slice(0, 1)];
}

function scripts() {
  return state.board.prompts.filter((prompt) => prompt.kind === "read_out");
}

export function waitingView() {
  return [
    h("div.cards", { key: "danger" }, state.board.alerts.map(alertView), doubts().map(doubtCard)),
    h("div.cards", { key: "work" }, proposalsAndDrafts().map(proposalView), scripts().map(scriptCard)),
  ];
}

export function todoView() {
  const { prompts, faults, center } = state.board;
  const cards = [...doubts(), ...scripts()];
  const duties = prompts.filter((prompt) => !cards.includes(prompt));
  // A question may be a request for a box, so no run of late companies may bury it.
  duties.sort((a, b) => Number(b.kind === "unsure") - Number(a.kind === "unsure"));
  return [
    h("div.heading", {},
      h("h2", {}, `To do (${duties.length})`),
      h("div.buttons", {},
        mayCommand() && h("button", { onclick: startToneOut }, "Start a tone-out"),
        menuButton(DIVISION_MENU, "New…", "New…"))),
    h("ol", { tabindex: 0, "aria-label": "Faults, duties and questions" },
      faults.map((fault) => h("li.fault", { key: fault }, h("b", {}, "Fault: "), fault)),
      duties.map(promptRow)),
    center.has_board && !(faults.length || duties.length) && h("p.idle", {}, "Nothing to do."),
  ];
}

/** When even the board's room is not enough, a line says how many cards are out of sight. */
export function markOverflow() {
  const { top, bottom } = place("waiting").getBoundingClientRect();
  const boxes = findAll(".card").map((card) => card.getBoundingClientRect());
  const counts = {
    "▲ above": boxes.filter((box) => box.top < top - 1).length,
    "▼ below": boxes.filter((box) => box.bottom > bottom + 1).length,
  };
  const out = Object.entries(counts).filter(([, count]) => count);
  place("overflow").textContent = out.map(([where, count]) => `${count} more ${where}`).join(" · ");
}

place("waiting").addEventListener("scroll", markOverflow);
