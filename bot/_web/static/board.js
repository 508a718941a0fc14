// The board: each alarm, with a row of tiles for each level, in the order that they were called.

import { acting, button, run } from "./controls.js";
import { h } from "./dom.js";
import { menuButton, openMenu } from "./menu.js";
import { showCard } from "./side.js";
import { mayCommand, role, state } from "./state.js";
import { clock, countdown, since } from "./time.js";

export function boardView() {
  const { alarms, closed, center } = state.board;
  const idle = center.has_board ? "No alarm is open." : "The board is at the active centre.";
  return [alarms.length ? alarms.map(alarmView) : h("p.idle", {}, idle), closed.map(closedView)];
}

function alarmView(alarm) {
  const times = [`Out ${clock(alarm.opened_at)}, ${since(alarm.opened_at)} ago`, ...alarm.details];
  const rows = Map.groupBy(alarm.companies, (company) => company.row);
  return h("article.alarm", { key: alarm.number, "aria-label": alarm.title },
    h("div.heading", { "data-anchor": true },
      h("h2", {}, h("span.faint", {}, `#${alarm.number} `), alarm.heading),
      h("div.buttons", {},
        role !== "display" && h("button", { onclick: () => showCard({ alarm: alarm.number }) }, "Card"),
        menuButton({ alarm: alarm.number }, `More for ${alarm.title}`, "More"))),
    h("div.summary", { "data-anchor": true },
      h("p.faint", {},
        alarm.struck_out_at && h("b.struck", {}, `STRUCK OUT ${clock(alarm.struck_out_at)}`),
        times.join(" · ")),
      undo(alarm),
      h("p.totals", {}, alarm.totals, alarm.warnings.map((words) => h("b", {}, `⚠\ufe0e ${words}`)))),
    [...rows].map(([row, companies]) =>
      h("div.level", { key: row },
        h("h3", {}, row),
        h("ul", {}, companies.map((company) => tile(alarm, company))))),
    alarm.calls.map((call) => h("p.faint", {}, call)));
}

function closedView(alarm) {
  return h("p.closed", { key: alarm.number },
    `#${alarm.number} ${alarm.title}, closed ${clock(alarm.closed_at)}`,
    h("a", { href: `/incidents/${alarm.number}.html`, target: "_blank" }, "Report"),
    undo(alarm));
}

function undo(alarm) {
  return alarm.undo && button(alarm.undo, "undo");
}

function tile(alarm, company) {
  const { advance, deadline, late } = company;
  const whose = { alarm: alarm.number, company: company.id };
  const running = deadline && (late ? `LATE ${since(deadline)}` : `${countdown(deadline)} left`);
  const face = [
    h("span.name", {},
      h("span", {}, h("b", {}, company.department), company.name.slice(company.department.length)),
      h("span", {}, company.unit)),
    h("span.status", {}, `${company.mark} ${company.status.replace("_", " ")}`),
    h("span.time", {}, running ?? clock(company.status_at)),
    h("small.notes", {}, company.notes.join(", ")),
    advance && mayCommand() && h("small.next", {}, `→ ${advance.label}`),
  ];
  const attributes = { key: company.id, class: `${company.status}${late ? " late" : ""}`, "data-anchor": true };
  const act = (face) => (advance ? run(advance.command) : openMenu(whose, face));
  const title = [company.name, ...company.notes].join(", ");
  return h("li.tile", { ...attributes, title },
    mayCommand() ? h("button.face", acting(advance?.command ?? "menu", act), face) : h("div.face", {}, face),
    menuButton(whose, `More for ${company.name}`, "⋮"));
}

/** Nobody scrolls a wall display, so its type is as large as will fit. */
export function fitToTheWall(board) {
  for (let size = 150; size >= 60; size -= 5) {
    board.style.fontSize = `${size}%`;
    if (board.scrollHeight <= board.clientHeight) return;
  }
}
