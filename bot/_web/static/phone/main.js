// A chief's phone. It opens on the alarms, with the chief's own first, and has none of the
// dispatcher's work. It keeps to what Safari had in iOS 15.4, and so must all of `common`.

import { callButton, callWords, furtherWords, standing } from "../common/alerts.js";
import { cardsView, showCards } from "../common/cards.js";
import { button, replyView, wireCommandLine } from "../common/controls.js";
import { h, place } from "../common/dom.js";
import { focusForm, formView, openForm } from "../common/form.js";
import { idleView, start } from "../common/page.js";
import { silenceButton } from "../common/siren.js";
import { department, mayCommand, state } from "../common/state.js";
import { clock } from "../common/time.js";
import { transcriptView } from "../common/transcript.js";
import { alarmView, urgency } from "./alarm.js";

function statusView() {
  const { now, center } = state.board;
  return [h("time.now", {}, clock(now)), h("b", {}, department || center.division)];
}

/** @param {Alert} alert */
function alertView(alert) {
  const { number, name, place, taken_by } = alert;
  return h("article.alert", { key: number, class: !taken_by && "untaken", "aria-label": name },
    h("div.lead", {}, h("h2", {}, name), callButton(alert), !taken_by && silenceButton(alert)),
    h("p", {}, h("b", {}, place)),
    h("p", {}, standing(alert)),
    callWords(alert),
    alert.words.length && h("details", {}, h("summary", {}, "What has been said since"), furtherWords(alert)));
}

function boardView() {
  const alarms = [...state.board.alarms].sort((a, b) => urgency(b) - urgency(a) || b.number - a.number);
  return alarms.length ? alarms.map(alarmView) : idleView();
}

function serviceView() {
  if (!department) return h("p.faint", {}, "To answer for a department here, ask your administrator for a key that names it.");
  const ours = state.board.out_of_service.filter((absence) => absence.department === department);
  const onclick = async () => (await openForm("/api/forms/out-of-service")) && focusForm();
  return [
    ours.map(({ name, until, back }) =>
      h("div.absence", { key: name }, h("p", {}, h("b", {}, name), ` is out of service, ${until}.`), button(back))),
    formView() ?? (mayCommand() && h("button", { onclick }, "Put a company out of service…")),
  ];
}

start({
  status: statusView,
  alerts: () => state.board.alerts.map(alertView),
  board: boardView,
  service: serviceView,
  radio: transcriptView,
  cards: () => cardsView(),
  reply: replyView,
});
place("binder").addEventListener("toggle", () => showCards());
wireCommandLine();
