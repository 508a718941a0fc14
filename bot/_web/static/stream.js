// Following /api/events. The service speaks every second, so silence means that it is lost.

import { change, state } from "./state.js";

const SILENCE_MS = 3500;
const RETRY_MS = 1000;

export async function follow() {
  for (;;) {
    await listen().catch((error) => console.info(error));
    queueMicrotask(() => change({ live: false })); // apart, so that a failed redraw ends nothing
    await new Promise((resume) => setTimeout(resume, RETRY_MS));
  }
}

async function listen() {
  const line = new AbortController();
  let watchdog;
  const heard = () => {
    clearTimeout(watchdog);
    watchdog = setTimeout(() => line.abort(), SILENCE_MS);
  };
  heard();
  const response = await fetch("/api/events", { signal: line.signal });
  if (response.status === 401) location.assign("/sign-in");
  if (!response.ok) return;
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let pending = "";
  for (let read; !(read = await reader.read()).done; ) {
    const messages = (pending + read.value).split("\n\n");
    pending = messages.pop();
    const parts = messages
      .map((message) => JSON.parse(message.slice("data: ".length)))
      .filter((message) => message.event === "board");
    if (parts.length) {
      heard();
      change({ board: Object.assign({}, state.board, ...parts), live: true });
    }
  }
}
