// All that the page is drawn from.

export const role = document.documentElement.dataset.role;

export const state = {
  board: null, // as /api/board gives it
  live: false,
  reply: null,
  drafts: {}, // corrections typed and not yet sent, by proposal and field
  menu: null, // the last one opened
  tab: "radio",
  cards: [],
  card: null, // which one is shown
  filter: "",
  incidents: [],
  playing: null,
  silenced: 0, // alerts up to this number do not sound here
};

const listeners = [];

export function onChange(listener) {
  listeners.push(listener);
}

export function change(parts = {}) {
  Object.assign(state, parts);
  for (const listener of listeners) listener();
}

export function mayCommand() {
  return role === "dispatcher" && state.board.center.takes_commands;
}

export function untaken() {
  return state.board.alerts.filter((alert) => !alert.taken_by);
}

/** Clear calls that may be an open alert's caller, or another. */
export function unplacedCalls() {
  return state.board.prompts.filter((prompt) => prompt.raise_at);
}
