// A MAYDAY or emergency traffic: the whole screen until it is taken, and a card from then on.

import { button, clipButton } from "./controls.js";
import { h } from "./dom.js";
import { promptCard } from "./prompt.js";
import { change, mayCommand, state, unplacedCalls, untaken } from "./state.js";
import { clock, clockSeconds, since } from "./time.js";

export function sirenWanted() {
  return untaken().some((alert) => alert.number > state.silenced);
}

export function takeoverView() {
  const alerts = untaken();
  const silence = () => change({ silenced: Math.max(...alerts.map((alert) => alert.number)) });
  const helpless = !(mayCommand() && state.live);
  return (
    alerts.length &&
    h("div.takeover", { class: alerts.length + unplacedCalls().length > 1 && "several", role: "alertdialog", "aria-label": alerts[0].name, tabindex: -1 },
      alerts.map((alert) =>
        h("article", { key: alert.number },
          h("h1", {}, alert.name),
          h("p.state", {}, `Not acknowledged for ${since(alert.raised_at)}`),
          h("div.buttons", {}, alert.buttons.map((each) => button(each, "acknowledge")), clips(alert)),
          particulars(alert))),
      unplacedCalls().map((call) => promptCard(call, "doubt", "ANOTHER CALL")),
      state.board.proposals.map(({ title }) => h("p.behind", {}, h("b", {}, "Waiting behind this: "), title)),
      helpless && sirenWanted() && h("button", { onclick: silence }, "Silence this screen"))
  );
}

export function takenView(alert) {
  return h("article.card.taken", { key: `alert ${alert.number}` },
    h("h2", {}, alert.name, h("small", {}, `taken by ${alert.taken_by} · ${since(alert.raised_at)}`)),
    h("div.body", {}, particulars(alert)),
    h("div.buttons", {}, alert.buttons.map((each) => button(each)), clips(alert)));
}

function particulars(alert) {
  return [
    alert.place && h("p.place", {}, alert.place),
    alert.text && h("blockquote", {}, `“${alert.text}”`),
    h("p", {}, `${alert.source}, ${clockSeconds(alert.raised_at)}. Ask Command for an accountability report (PAR).`),
    alert.words.map(({ at, source, text, doubtful }) =>
      h("p", {}, `${clock(at)} ${source}${doubtful ? ", doubtful" : ""}: “${text}”`)),
  ];
}

function clips(alert) {
  return alert.clips.map((clip, index) => clipButton(clip, index ? "The latest" : "The call"));
}
