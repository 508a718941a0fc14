// The bar that is always in view: who is active, the receivers, what needs looking at, and Stop.

import { run } from "../common/controls.js";
import { find, h } from "../common/dom.js";
import { soundWarning } from "../common/page.js";
import { lateCompanies, state } from "../common/state.js";
import { clockSeconds } from "../common/time.js";

const METER = { min: -70, max: 0 }; // dB
const NOTICEABLY_BEHIND = 5; // seconds; any transmission takes a few to hear

export function statusView() {
  const { center, receivers, faults, alerts, prompts, alarms, out_of_service, now } = state.board;
  const behind = state.board.hearing_behind;
  const standing = state.live ? center.role : "not connected";
  const late = lateCompanies().length;
  return [
    h("time.now", {}, clockSeconds(now)),
    h("span.center", {}, h("b", {}, center.division), ` ${center.name}`),
    h("span.chip", { class: standing === "active" ? "good" : "warning" }, standing),
    receivers.map(receiver),
    !receivers.length && h("span.faint.receiver", {}, "No receiver"),
    behind >= NOTICEABLY_BEHIND && h("span.chip.warning", {}, `Hearing is ${behind} s behind`),
    !center.transmitting && h("span.faint.receiver", {}, "Transmitting is off"),
    alerts.map(({ name, number }) => jump("danger", name, `#alert-${number}`)),
    prompts.some((prompt) => prompt.doubt) && jump("danger", "Listen: a possible alert", ".doubt"),
    late && jump("danger", `${late} late`, ".tile.late"),
    faults.length && jump("warning", faults.length > 1 ? `${faults.length} faults` : "1 fault", ".fault"),
    // A second fire may be below the fold.
    alarms.length > 1 && alarms.map(({ number, stricken }) => jump("", `#${number} ${stricken}`, `#alarm-${number}`)),
    out_of_service.length && jump("", `${out_of_service.length} out of service`, ".absences"),
    soundWarning(),
  ];
}

/** @param {string} style @param {string} words @param {string} selector what it brings into view */
function jump(style, words, selector) {
  const onclick = () => find(selector)?.scrollIntoView({ block: "start" });
  return h("button.chip", { key: selector, class: style, onclick }, words);
}

/** @param {Board["receivers"][number]} receiver */
function receiver({ name, level_db }) {
  if (level_db === null) return h("span.receiver", { key: name }, name, h("small", {}, "no level"));
  return h("span.receiver", { key: name },
    name,
    h("meter", { ...METER, value: level_db, "aria-label": `${name} level` }),
    h("small", {}, level_db < METER.min ? "quiet" : `${level_db} dB`));
}

/** Stop waits for nothing: not for a steady page, and not for a live one. */
export function airView() {
  const { airings } = state.board;
  const first = airings.find((airing) => airing.keyed) ?? airings[0];
  if (!first) return null;
  const waits = first.held ? "HELD FOR THE ALERT" : "ABOUT TO SEND";
  const more = airings.length > 1 ? `, and ${airings.length - 1} more` : "";
  return [
    h("span", { role: "status" }, h("b", {}, first.keyed ? "ON THE AIR" : waits), ` ${first.kind}${more}`),
    h("button.stop", { onclick: () => run("/stop") }, "Stop"),
  ];
}
