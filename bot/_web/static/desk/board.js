// The board: each alarm, with a row of tiles for each level, in the order that they were called.

import { acting, button, run } from "../common/controls.js";
import { h } from "../common/dom.js";
import { idleView } from "../common/page.js";
import { mayCommand, state } from "../common/state.js";
import { answerClock, clock, since } from "../common/time.js";
import { choiceButton, menuButton, openMenu } from "./menu.js";
import { showCard } from "./side.js";

export function boardView() {
  const { alarms, closed, out_of_service } = state.board;
  return [
    alarms.length ? alarms.map(alarmView) : idleView(),
    out_of_service.length &&
      h("section.absences", { "aria-label": "Out of service" },
        h("h2", {}, "Out of service"),
        out_of_service.map(({ name, until, back }) =>
          h("p", { key: name, "data-anchor": true }, h("b", {}, name), until, button(back)))),
    closed.map(({ number, title, closed_at, undo }) =>
      h("p.closed", { key: number },
        `#${number} ${title}, closed ${clock(closed_at)}`,
        h("a", { href: `/incidents/${number}.html`, target: "_blank" }, "Report"),
        undo && button(undo, "undo"))),
  ];
}

/** @param {Alarm} alarm */
function alarmView(alarm) {
  const { number, title, companies } = alarm;
  const times = [`Out ${clock(alarm.opened_at)}, ${since(alarm.opened_at)} ago`, ...alarm.details];
  const rows = Map.groupBy(companies, (company) => company.row);
  return h("article.alarm", { key: number, id: `alarm-${number}`, "aria-label": title },
    h("div.heading", { "data-anchor": true },
      h("h2", {}, h("span.faint", {}, `#${number} `), alarm.heading),
      h("div.buttons", {},
        h("button", { onclick: () => showCard(number) }, "Card"),
        menuButton({ title, path: `/api/alarms/${number}/menu` }, "More"))),
    h("div.summary", { "data-anchor": true },
      h("p.faint", {},
        alarm.struck_out_at && h("b.struck", {}, `STRUCK OUT ${clock(alarm.struck_out_at)}`),
        times.join(" · ")),
      alarm.undo && button(alarm.undo, "undo"),
      h("p.totals", {}, alarm.totals, alarm.ambulances && h("span", {}, alarm.ambulances), alarm.warnings.map((words) => h("b", {}, `⚠\ufe0e ${words}`)))),
    [...rows].map(([row, group]) =>
      h("div.level", { key: row },
        h("h3", {}, row),
        h("ul", {}, group.map((company) => tile(alarm, company))))),
    alarm.errands.length && h("div.level", { key: "errands" }, h("h3", {}, "Calls"), h("ol", {}, alarm.errands.map(errand))));
}

/** @param {Errand} errand */
function errand({ text, state, buttons }) {
  return h("li.errand", { class: `is-${state}`, "data-anchor": true },
    h("p", {}, text),
    buttons.map((each) => choiceButton(each)));
}

/** @param {Alarm} alarm @param {Company} company */
function tile(alarm, company) {
  const { advance, name, department } = company;
  const menu = { title: name, path: `/api/alarms/${alarm.number}/menu?${new URLSearchParams({ company: company.id })}` };
  const face = [
    h("span.name", {},
      h("span", {}, h("b", {}, department), name.slice(department.length)),
      h("span", {}, company.unit)),
    h("span.status", {}, `${company.mark} ${company.status.replace("_", " ")}`),
    h("span.time", {}, answerClock(company) ?? clock(company.status_at)),
    h("small.notes", {}, company.notes.join(", ")),
    advance && mayCommand() && h("small.next", {}, `→ ${advance.label}`),
  ];
  /** @param {HTMLElement} control */
  const act = (control) => (advance ? run(advance.command) : openMenu(menu, control));
  const title = [name, ...company.notes].join(", ");
  return h("li.tile", { key: company.id, class: [company.status, company.late && "late"], "data-anchor": true, title },
    mayCommand() ? h("button.face", acting(advance?.command ?? "menu", act), face) : h("div.face", {}, face),
    menuButton(menu, "⋮"));
}
