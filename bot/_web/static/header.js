// The bar that is always in view: who is active, the receivers, faults, and Stop.

import { run } from "./controls.js";
import { h } from "./dom.js";
import { blocked } from "./sound.js";
import { role, state } from "./state.js";
import { clockSeconds } from "./time.js";

const METER = { min: -70, max: 0 }; // dB
const NOTICEABLY_BEHIND = 5; // seconds; any transmission takes a few to hear

export function statusView() {
  const { center, receivers, faults, alerts, proposals, prompts, alarms, now } = state.board;
  const behind = state.board.hearing_behind;
  const standing = state.live ? center.role : "not connected";
  const waiting = proposals.length + prompts.length;
  const late = alarms.flatMap((alarm) => alarm.companies).filter((each) => each.late).length;
  return [
    h("time.now", {}, clockSeconds(now)),
    h("span.center", {}, h("b", {}, center.division), ` ${center.name}`),
    h("span.chip", { class: standing === "active" ? "good" : "warning" }, standing),
    receivers.map(receiver),
    !receivers.length && h("span.faint.receiver", {}, "No receiver"),
    behind >= NOTICEABLY_BEHIND && h("span.chip.warning", {}, `Hearing is ${behind} s behind`),
    !center.transmitting && h("span.faint.receiver", {}, "Transmitting is off"),
    alerts.map((alert) => jump("danger", `${alert.name} open`)),
    prompts.some((prompt) => prompt.doubt) && jump("danger", "Listen: a possible alert"),
    late && h("button.chip.danger", { onclick: showLate }, `${late} late`),
    faults.length && jump("warning", `${faults.length} fault${faults.length > 1 ? "s" : ""}`),
    waiting && jump("count", `${waiting} waiting`),
    blocked() && h("button.chip.warning", {}, "Sound is blocked: click to hear a MAYDAY"),
  ];
}

function jump(style, words) {
  return h(`a.chip.${style}`, { href: "#waiting" }, words);
}

function showLate() {
  document.querySelector(".tile.late").scrollIntoView({ block: "center" });
}

function receiver({ name, level_db }) {
  const known = level_db !== null;
  return h("span.receiver", { key: name },
    name,
    known && h("meter", { ...METER, value: level_db, "aria-label": `${name} level` }),
    h("small", {}, !known ? "no level" : level_db < METER.min ? "quiet" : `${level_db} dB`));
}

/** Stop waits for nothing: not for a steady page, and not for a live one. */
export function airView() {
  const { airings } = state.board;
  const first = airings.find((airing) => airing.keyed) ?? airings[0];
  if (!first) return null;
  const words = first.keyed ? "ON THE AIR" : first.held ? "HELD FOR THE ALERT" : "ABOUT TO SEND";
  const more = airings.length > 1 ? `, and ${airings.length - 1} more` : "";
  return [
    h("span", { role: "status" }, h("b", {}, words), ` ${first.kind}${more}`),
    role === "dispatcher" && h("button.stop", { onclick: () => run("/stop") }, "Stop"),
  ];
}

export function bannerView() {
  const { board, live } = state;
  if (live) return board.center.banner && h("p", {}, board.center.banner);
  const stale = board && `This is the board as of ${clockSeconds(board.now)}. Trying again.`;
  return h("p.stale", {}, board ? [h("b", {}, "CONNECTION LOST. "), stale] : "Connecting…");
}
