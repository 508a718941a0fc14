// Following /api/events. The service speaks every second, so silence means that it is lost.
//
// A browser opens only six connections to one server, so a stream for each tab would leave none
// for commands. The newest tab passes each board on to the others. An older one asks the service
// itself only while no newer tab is speaking, as when that one has been closed or put to sleep.

import { change, state } from "./state.js";

const LOST_MS = 3500;
const TAKE_OVER_MS = 1600;
const RETRY_MS = 1000;

const tabs = new BroadcastChannel("board");
const born = Date.now() + Math.random();
let line = new AbortController();
let lostTimer = 0;
let listenTimer = 0;

export function follow() {
  tabs.onmessage = ({ data }) => {
    if (data.born < born) return;
    listenAfter(TAKE_OVER_MS);
    line.abort();
    show(data.board);
  };
  listenAfter(0);
}

/** @param {number} delay */
function listenAfter(delay) {
  clearTimeout(listenTimer);
  listenTimer = setTimeout(listen, delay);
}

/** @param {Board} board */
function show(board) {
  clearTimeout(lostTimer);
  lostTimer = setTimeout(() => change({ live: false }), LOST_MS);
  change({ board, live: true });
}

async function listen() {
  line.abort();
  line = new AbortController();
  const { signal } = line;
  listenAfter(LOST_MS); // each board puts this off again
  await read(signal).catch((error) => console.info(error));
  if (signal.aborted) return;
  listenAfter(RETRY_MS);
  change({ live: false });
}

/** @param {AbortSignal} signal */
async function read(signal) {
  const response = await fetch("/api/events", { signal });
  if (response.status === 401) location.assign("/sign-in");
  if (!response.ok || !response.body) return;
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let pending = "";
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    const messages = (pending + chunk.value).split("\n\n");
    pending = messages.pop() ?? "";
    const parts = messages
      .map((message) => JSON.parse(message.slice("data: ".length)))
      .filter((message) => message.event === "board");
    if (parts.length) {
      const board = Object.assign({}, state.board, ...parts);
      listenAfter(LOST_MS);
      tabs.postMessage({ born, board });
      show(board);
    }
  }
}
