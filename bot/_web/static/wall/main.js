// The wall display. It is read from across a room and nobody scrolls it, so its type never shrinks:
// what does not fit is summarised, and then shown a page at a time.

import { findAll, h } from "../common/dom.js";
import { idleView, soundWarning, start } from "../common/page.js";
import { silenceButton } from "../common/siren.js";
import { lateCompanies, onChange, state } from "../common/state.js";
import { answerClock, clock, clockSeconds, since } from "../common/time.js";
import { fit, pageOf } from "./pages.js";

const ALARMS_AT_ONCE = 3;
const ALERTS_AT_ONCE = 3;

function statusView() {
  const { now, center, faults, proposals, prompts, airings, out_of_service } = state.board;
  const late = lateCompanies().length;
  return [
    h("time.now", {}, clockSeconds(now)),
    h("b", {}, center.division),
    center.role !== "active" && h("span.chip.warning", {}, center.role),
    airings.some((airing) => airing.keyed) && h("span.chip.danger", {}, "On the air"),
    prompts.some((prompt) => prompt.doubt) && h("span.chip.danger", {}, "Possible alert"),
    late && h("span.chip.danger", {}, `${late} late`),
    proposals.length && h("span.chip", {}, `${proposals.length} to confirm`),
    faults.length && h("span.chip.warning", {}, faults.length > 1 ? `${faults.length} faults` : "1 fault"),
    out_of_service.length && h("span.chip", {}, `${out_of_service.length} out of service`),
    soundWarning(),
  ];
}

function alertsView() {
  const { alerts } = state.board;
  const { shown, rest } = pageOf(alerts, ALERTS_AT_ONCE);
  return [
    shown.map(alertView),
    rest.length && h("p.others", {}, "Also open: ", rest.map(({ name, taken_by }) =>
      h("b", {}, taken_by ? name : `${name}, NOT ACKNOWLEDGED`))),
  ];
}

/** @param {Alert} alert */
function alertView(alert) {
  const { number, name, place, text, taken_by, raised_at } = alert;
  return h("article.alert", { key: number, class: !taken_by && "untaken", "aria-label": name },
    h("h2", {}, name),
    h("p.standing", {},
      h("span.place", {}, place || "Fire not known"),
      h("span", {}, since(raised_at), taken_by ? `, taken by ${taken_by}` : ", NOT ACKNOWLEDGED"),
      !taken_by && silenceButton(alert)),
    h("blockquote", {}, text && `“${text}”`));
}

function boardView() {
  const { alarms, faults, out_of_service } = state.board;
  if (!alarms.length) {
    const absences = out_of_service.map(({ name, until }) => `Out of service: ${name}, ${until}`);
    const lines = [...faults.map((fault) => `Fault: ${fault}`), ...absences];
    return [idleView(), lines.length && h("div.paged.quiet", {}, h("ul", {}, lines.map((line) => h("li", {}, line))), h("p.page", {}))];
  }
  const { shown, rest } = pageOf(alarms, ALARMS_AT_ONCE);
  return [
    h("div.alarms", {}, shown.map(alarmView)),
    rest.length && h("p.others", {}, "Also open: ", rest.map(otherAlarm)),
  ];
}

/** @param {Alarm} alarm */
function otherAlarm({ title, companies }) {
  const late = companies.filter((company) => company.late).length;
  return h("b", { class: late && "late" }, late ? `${title}, ${late} late` : title);
}

/** @param {Alarm} alarm */
function alarmView(alarm) {
  const { number, headline, nature, location, staging, opened_at, struck_out_at } = alarm;
  const out = alarm.companies.filter((company) => company.committed);
  const waiting = out.filter((company) => company.unanswered).sort((a, b) => Number(b.late) - Number(a.late));
  const answered = Map.groupBy(out.filter((company) => !company.unanswered), (company) => company.status);
  return h("article.alarm", { key: number, "aria-label": alarm.title },
    h("h2", {}, h("span", {}, headline), h("span.elapsed", {}, since(opened_at))),
    h("p.where", {}, h("b", {}, location), location && nature && " · ", nature),
    h("p.faint", {},
      struck_out_at && h("b.struck", {}, `STRUCK OUT ${clock(struck_out_at)}`),
      `Out ${clock(opened_at)}`, staging && ` · Staging: ${staging}`),
    h("p.totals", {}, alarm.totals),
    alarm.ambulances && h("p.faint", {}, alarm.ambulances),
    // The late companies have their own clocks below.
    h("p.warning", {}, alarm.warnings.filter((it) => !it.startsWith("LATE")).map((it) => `⚠\ufe0e ${it} `)),
    h("div.paged", {},
      h("ul", {},
        waiting.map((company) =>
          h("li.company", { key: company.id, class: company.late ? "late" : company.status },
            company.name, h("b", {}, answerClock(company) ?? company.status))),
        alarm.errands.filter(({ state }) => state === "late").map(({ text }) => h("li.company.late", {}, text)),
        [...answered].map(([status, group]) =>
          h("li.answered.detail", { key: status, class: status },
            h("b", {}, `${group[0].mark} ${status.replace("_", " ")} `), group.map(({ name }) => name.replaceAll(" ", "\u00a0")).join(", ")))),
      h("p.page", {})));
}

start({ status: statusView, alerts: alertsView, board: boardView });
onChange(() => findAll(".paged").forEach(fit));
