// Times, by the service's clock and in the division's zone, whatever this machine's are.

import { state } from "./state.js";

/** @type {Intl.DateTimeFormat | undefined} */
let format;

/** "14:05:09" @param {number} at */
export function clockSeconds(at) {
  const timeZone = state.board.center.timezone;
  format ??= new Intl.DateTimeFormat("en-GB", { timeStyle: "medium", timeZone });
  return format.format(at * 1000);
}

/** "14:05" @param {number} at */
export function clock(at) {
  return clockSeconds(at).slice(0, 5);
}

/** "2:05", from now until then. @param {number} at */
export function countdown(at) {
  const seconds = Math.max(Math.floor(at - state.board.now), 0);
  return `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`;
}

/** "1 h 5 min", which cannot be taken for a time of day. @param {number} at */
export function since(at) {
  const seconds = Math.max(Math.floor(state.board.now - at), 0);
  const minutes = Math.floor(seconds / 60);
  if (!minutes) return `${seconds} s`;
  return minutes < 60 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/** "2:05 left" or "LATE 3 min", while a clock runs for the company. @param {Company} company */
export function answerClock({ deadline, late }) {
  if (!deadline) return null;
  return late ? `LATE ${since(deadline)}` : `${countdown(deadline)} left`;
}
