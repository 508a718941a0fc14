// The dispatcher's desk: its views, its keys, and the chimes for whatever begins to wait.

import { replyView, wireCommandLine } from "../common/controls.js";
import { start } from "../common/page.js";
import { chime } from "../common/sound.js";
import { onChange, state } from "../common/state.js";
import { drawAttention } from "./alert.js";
import { boardView } from "./board.js";
import { airView, statusView } from "./header.js";
import { onKey } from "./keyboard.js";
import { menuView } from "./menu.js";
import { sideView } from "./side.js";
import { markOverflow, todoView, waitingView } from "./waiting.js";

/** What has been chimed for already. @type {Map<unknown, number> | null} */
let known = null;

function chimeForNews() {
  const { now, proposals, prompts, faults } = state.board;
  if (!now) return;
  const chimes = new Map();
  for (const { number } of proposals) chimes.set(number, 2);
  for (const { id, kind, doubt } of prompts) {
    if (doubt) chimes.set(`doubt ${doubt}`, 6);
    else if (kind !== "unread") chimes.set(id, 1);
  }
  for (const index of faults.keys()) chimes.set(`fault ${index}`, 1);
  if (!state.live) chimes.set("lost", 3);
  const fresh = [...chimes].filter(([what]) => known && !known.has(what));
  chime(Math.max(0, ...fresh.map(([, times]) => times)));
  known = chimes;
}

function waitingCount() {
  const count = state.board.proposals.length + state.board.prompts.length;
  return count ? `${count} waiting` : "";
}

const views = {
  status: statusView,
  air: airView,
  waiting: waitingView,
  todo: todoView,
  board: boardView,
  side: sideView,
  reply: replyView,
  menu: menuView,
};
start(views, waitingCount);
for (const afterDrawing of [drawAttention, markOverflow, chimeForNews]) onChange(afterDrawing);
wireCommandLine();
addEventListener("keydown", onKey);
