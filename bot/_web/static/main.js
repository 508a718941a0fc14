// Wires the page: the stream changes the state, and each change is drawn and sounded.

import { sirenWanted, takeoverView } from "./alert.js";
import { boardView, fitToTheWall } from "./board.js";
import { replyView, run } from "./controls.js";
import { patch } from "./dom.js";
import { airView, bannerView, statusView } from "./header.js";
import { onKey } from "./keyboard.js";
import { closeMenu, menuView, refreshMenu } from "./menu.js";
import { sideView } from "./side.js";
import { chime, soundSiren } from "./sound.js";
import { onChange, role, state, untaken } from "./state.js";
import { steadily } from "./steady.js";
import { follow } from "./stream.js";
import { waitingView } from "./waiting.js";

const VIEWS = {
  status: statusView,
  air: airView,
  alert: takeoverView,
  waiting: waitingView,
  board: boardView,
  side: sideView,
  reply: replyView,
  menu: menuView,
};
const root = document.documentElement;
const main = document.querySelector("main");
let interrupted = null; // what had the focus when an alert took the screen
let known = null; // what has been chimed for

function draw() {
  document.body.classList.toggle("lost", !state.live);
  steadily(() => {
    patch(document.getElementById("banner"), bannerView());
    for (const [id, view] of state.board ? Object.entries(VIEWS) : []) {
      const place = document.getElementById(id);
      if (place) patch(place, view());
    }
    if (state.board) yieldToAlerts();
  });
  if (!state.board) return;
  if (role === "display") fitToTheWall(document.getElementById("board"));
  refreshMenu();
  announce();
}

/** The focus goes to the alert and not to its button, so that typing cannot acknowledge it. */
function yieldToAlerts() {
  const takeover = document.querySelector(".takeover");
  if (takeover && !main.inert) {
    closeMenu();
    interrupted = document.activeElement;
    main.inert = true;
    takeover.focus();
  } else if (!takeover && main.inert) {
    main.inert = false;
    interrupted.focus({ preventScroll: true });
  }
}

function announce() {
  const { proposals, prompts, faults } = state.board;
  const count = proposals.length + prompts.length;
  const lead = untaken()[0]?.name ?? (state.live ? count && `${count} waiting` : "NOT CONNECTED");
  document.title = lead ? `${lead} · boxalarm` : "boxalarm";
  soundSiren(sirenWanted());

  const chimes = new Map([
    ...proposals.map((proposal) => [proposal.number, 2]),
    ...prompts.map((prompt) => [prompt.doubt ? `doubt ${prompt.doubt}` : prompt.id, prompt.doubt ? 6 : prompt.kind === "unread" ? 0 : 1]),
    ...faults.map((_, index) => [`fault ${index}`, 1]),
    ["lost", state.live ? 0 : 3],
  ].filter(([, times]) => times));
  const fresh = [...chimes].filter(([what]) => known && !known.has(what));
  if (role === "dispatcher") chime(Math.max(0, ...fresh.map(([, times]) => times)));
  known = chimes;
}

async function submit(event) {
  event.preventDefault();
  const line = event.target.elements.text;
  const typed = line.value;
  line.value = ""; // at once, so that a second Enter does not send it again
  if (!(await run(typed))) line.value ||= typed;
}

function switchTheme() {
  const system = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  localStorage.theme = root.dataset.theme = (root.dataset.theme ?? system) === "dark" ? "light" : "dark";
}

if (localStorage.theme) root.dataset.theme = localStorage.theme;
document.getElementById("theme").onclick = switchTheme;
document.getElementById("command")?.addEventListener("submit", submit);
addEventListener("keydown", (event) => state.board && !main.inert && onKey(event));
onChange(draw);
draw();
follow();
