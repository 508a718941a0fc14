// Showing more than there is room for, by turning pages. They turn by the service's clock, so two
// walls show the same page.

import { findAll } from "../common/dom.js";
import { state } from "../common/state.js";

const PAGE_SECONDS = 8;
// Long enough for an alarm's own list to turn twice while the alarm is up.
const GROUP_SECONDS = 3 * PAGE_SECONDS;

/**
 * Those whose turn it is, and the rest. The last page is filled up from the one before it.
 * @template T
 * @param {T[]} items
 * @param {number} size
 */
export function pageOf(items, size) {
  const page = Math.floor(state.board.now / GROUP_SECONDS) % Math.ceil(items.length / size);
  const first = Math.max(Math.min(page * size, items.length - size), 0);
  const shown = items.slice(first, first + size);
  return { shown, rest: items.filter((item) => !shown.includes(item)) };
}

/**
 * Makes a list fit its box. Its details go first, and if that is not enough it turns pages.
 * @param {HTMLElement} box which holds the list, and then a line for the page's number
 */
export function fit(box) {
  const [list, number] = findAll(":scope > *", box);
  const items = findAll("li", list);
  number.textContent = "";
  showOnly(items, items);
  if (!overflows(list)) return;

  const essential = items.filter((item) => !item.matches(".detail"));
  showOnly(items, essential);
  if (!overflows(list)) return;

  number.textContent = "Page"; // so that the line takes its room before the pages are measured
  const pages = [];
  for (let rest = essential; rest.length; rest = rest.slice(pages[pages.length - 1].length)) {
    showOnly(items, rest);
    const { bottom } = list.getBoundingClientRect();
    pages.push(rest.filter((item, index) => !index || item.getBoundingClientRect().bottom <= bottom));
  }
  const page = Math.floor(state.board.now / PAGE_SECONDS) % pages.length;
  showOnly(items, pages[page]);
  number.textContent = `Page ${page + 1} of ${pages.length}`;
}

/** @param {HTMLElement} list */
function overflows(list) {
  return list.scrollHeight > list.clientHeight;
}

/** @param {HTMLElement[]} items @param {HTMLElement[]} shown */
function showOnly(items, shown) {
  for (const item of items) item.hidden = !shown.includes(item);
}
