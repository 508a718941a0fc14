// What every part of a page is drawn from. A part keeps its own state, and calls `change()`.

/** Both are the signed-in user's. Only a chief has a department. */
export const { role, department } = document.documentElement.dataset;

/** @type {{board: Board, live: boolean, reply: Reply | null}} */
export const state = {
  // Until the service has spoken, the board is blank and its time is 0.
  board: {
    now: 0,
    center: {
      name: "",
      division: "",
      timezone: "UTC",
      role: "",
      has_board: false,
      takes_commands: false,
      transmitting: false,
      banner: "",
    },
    receivers: [],
    hearing_behind: 0,
    faults: [],
    alerts: [],
    airings: [],
    proposals: [],
    prompts: [],
    alarms: [],
    closed: [],
    out_of_service: [],
    transcript: [],
  },
  live: false,
  reply: null,
};

/** @type {(() => void)[]} */
const listeners = [];

/** @param {() => void} listener */
export function onChange(listener) {
  listeners.push(listener);
}

/** @param {Partial<typeof state>} parts */
export function change(parts = {}) {
  Object.assign(state, parts);
  for (const listener of listeners) listener();
}

export function mayCommand() {
  return state.board.center.takes_commands;
}

export function untaken() {
  return state.board.alerts.filter((alert) => !alert.taken_by);
}

export function lateCompanies() {
  return state.board.alarms.flatMap((alarm) => alarm.companies).filter((company) => company.late);
}
