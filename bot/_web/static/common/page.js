// What the desk, the wall and the phone all do: follow the board, draw it, and sound its alerts.

import { find, h, patch, place } from "./dom.js";
import { sirenWanted } from "./siren.js";
import { blocked, soundSiren } from "./sound.js";
import { onChange, state, untaken } from "./state.js";
import { steadily } from "./steady.js";
import { follow } from "./stream.js";
import { clockSeconds } from "./time.js";

const root = document.documentElement;

/**
 * @param {Record<string, () => View>} views by the ID of each one's place in the template
 * @param {() => string} [news] for the tab's title, when there is nothing graver
 */
export function start(views, news = () => "") {
  const draw = () => {
    document.body.classList.toggle("lost", !state.live);
    document.body.classList.toggle("alerted", untaken().length > 0);
    soundSiren(sirenWanted()); // first, so that no fault in a view can keep it quiet
    steadily(() => {
      patch(place("banner"), bannerView());
      for (const [id, view] of state.board.now ? Object.entries(views) : []) patch(place(id), view());
    });
    const lead = untaken()[0]?.name ?? (state.live ? news() : "NOT CONNECTED");
    document.title = lead ? `${lead} · boxalarm` : "boxalarm";
  };
  if (localStorage.theme) root.dataset.theme = localStorage.theme;
  find("#theme")?.addEventListener("click", switchTheme);
  onChange(draw);
  draw();
  follow();
}

/** Any click lets a page make sounds, so this button needs to do nothing itself. */
export function soundWarning() {
  return blocked() && h("button.chip.warning", { type: "button" }, "Sound is blocked: click to hear a MAYDAY");
}

export function idleView() {
  return h("p.idle", {}, state.board.center.has_board ? "No alarm is open." : "The board is at the active centre.");
}

function bannerView() {
  const { board, live } = state;
  if (live) return board.center.banner && h("p", {}, board.center.banner);
  if (!board.now) return h("p", {}, "Connecting…");
  return h("p", {}, h("b", {}, "CONNECTION LOST. "), `This is the board as of ${clockSeconds(board.now)}. Trying again.`);
}

function switchTheme() {
  const system = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  root.dataset.theme = (root.dataset.theme ?? system) === "dark" ? "light" : "dark";
  localStorage.theme = root.dataset.theme;
}
