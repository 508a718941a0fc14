// What waits for the dispatcher: open alerts and proposals on one side, prompts on the other.

import { takenView } from "./alert.js";
import { acting, button, clipButton } from "./controls.js";
import { h } from "./dom.js";
import { proposalView } from "./proposal.js";
import { ask } from "./requests.js";
import { startToneOut } from "./side.js";
import { mayCommand, state } from "./state.js";
import { clock } from "./time.js";

const QUESTIONS = ["unsure", "unread"];

export function waitingView() {
  const { alerts, proposals, prompts, faults, center } = state.board;
  // Only the newest of each is a card, so that they cannot crowd a proposal out.
  const doubt = prompts.find((prompt) => prompt.doubt);
  const script = prompts.find((prompt) => prompt.kind === "read_out");
  const duties = prompts.filter((prompt) => prompt !== doubt && prompt !== script);
  const cards = [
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

function promptRow(prompt) {
  // With one alarm open, its name on every row is only more to read.
  const { alarms } = state.board;
  const plain = alarms.length === 1 && alarms[0].number === prompt.alarm;
  const style = QUESTIONS.includes(prompt.kind) && "question";
  return h("li", { key: prompt.id, class: style, "data-anchor": true },
    h("time", {}, clock(prompt.at)),
    h("div.buttons", {},
      h("p", {}, prompt.title && !plain && h("b", {}, `${prompt.title}: `), prompt.text),
      choices(prompt)),
    doneButton(prompt, "quiet"));
}

function promptCard(prompt, style, heading) {
  return h("article.card", { key: prompt.id, class: style },
    h("h2", {}, heading, h("small", {}, [prompt.title, clock(prompt.at)].join(" "))),
    h("div.body", {}, h("blockquote", {}, prompt.text)),
    h("div.buttons", {}, choices(prompt), doneButton(prompt)));
}

/** A button settles a question, or a prompt of one line. */
function choices(prompt) {
  const settles = QUESTIONS.includes(prompt.kind) || !prompt.text.includes("\n");
  return [
    clipButton(prompt.clip, "The call"),
    prompt.buttons.map((each) => button(each, null, () => settles && putAway(prompt))),
  ];
}

function doneButton(prompt, style) {
  const label = QUESTIONS.includes(prompt.kind) ? "Dismiss" : "Done";
  const attributes = { class: style, ...acting(prompt.id, () => putAway(prompt)) };
  return mayCommand() && h("button", attributes, label);
}

function putAway(prompt) {
  return ask(`/api/prompts/${prompt.id}/done`, {});
}
