// What waits for the dispatcher: open alerts and proposals on one side, prompts on the other.

import { takenView } from "./alert.js";
import { h } from "./dom.js";
import { promptCard, promptRow } from "./prompt.js";
import { proposalView } from "./proposal.js";
import { startToneOut } from "./side.js";
import { mayCommand, state, unplacedCalls } from "./state.js";

export function waitingView() {
  const { alerts, proposals, prompts, faults, center } = state.board;
  // Only the newest of each is a card, so that they cannot crowd a proposal out.
  const doubt = prompts.find((prompt) => prompt.doubt && !prompt.raise_at);
  const script = prompts.find((prompt) => prompt.kind === "read_out");
  const duties = prompts.filter((prompt) => !prompt.raise_at && prompt !== doubt && prompt !== script);
  const cards = [
    ...unplacedCalls().map((call) => promptCard(call, "doubt", "ANOTHER CALL")),
    doubt && promptCard(doubt, "doubt", "LISTEN NOW"),
    ...alerts.filter((alert) => alert.taken_by).map(takenView),
    ...proposals.map(proposalView),
    script && promptCard(script, "script", "Read this on the air"),
  ].filter(Boolean);
  const start = mayCommand() && h("button", { onclick: startToneOut }, "Start a tone-out");
  const idle = center.has_board && !(cards.length || faults.length || duties.length);
  return [
    cards.length && h("div.cards", {}, cards),
    h("div.prompts", {},
      h("h2", {}, `To do (${duties.length})`, start),
      h("ol", {},
        faults.map((fault) => h("li.fault", { key: fault }, h("b", {}, "Fault: "), fault)),
        duties.map(promptRow)),
      idle && h("p.idle", {}, "Nothing is waiting.")),
  ];
}
