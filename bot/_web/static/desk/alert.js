// A MAYDAY or emergency traffic. Each has a card of its own above all else, and covers nothing.

import { callButton, callWords, furtherWords, standing } from "../common/alerts.js";
import { button } from "../common/controls.js";
import { find, h } from "../common/dom.js";
import { silenceButton } from "../common/siren.js";
import { untaken } from "../common/state.js";
import { choiceButton } from "./menu.js";

/** The alerts that have been brought into view. @type {Set<number>} */
const shown = new Set();

/** @param {Alert} alert */
export function alertView(alert) {
  const { number, name, place, taken_by, buttons, retract } = alert;
  const attributes = { key: number, id: `alert-${number}`, "aria-label": name, tabindex: -1 };
  return h("div.card.alert", { ...attributes, class: !taken_by && "untaken", role: taken_by ? "group" : "alertdialog" },
    h("div.lead", {},
      h("h2", {}, name.replace(/ (?=\d)/, "\u00a0")),
      h("p", {}, h("b", {}, place || "Fire not known"), h("span", {}, standing(alert)))),
    h("div.buttons", {},
      taken_by
        // Clear comes last and far to the right, so that it is never where Acknowledge has just been.
        ? [callButton(alert), buttons.map((each, index) => button(each, index === buttons.length - 1 ? "clear" : undefined))]
        : [button(buttons[0], "acknowledge"), callButton(alert), silenceButton(alert)]),
    h("div.words", {},
      callWords(alert, ["Ask Command for a PAR.", retract && choiceButton(retract, "quiet retract")]),
      furtherWords(alert)));
}

/**
 * A new alert comes into view. The focus goes to its card and not to its button, so that a stray
 * key cannot acknowledge it, and is never taken from a field in which someone is typing.
 */
export function drawAttention() {
  const fresh = untaken().filter(({ number }) => !shown.has(number));
  for (const { number } of fresh) shown.add(number);
  const card = fresh.length ? find(`#alert-${fresh[0].number}`) : null;
  card?.scrollIntoView({ block: "nearest" });
  if (!document.activeElement?.matches("input, select, #menu *")) card?.focus({ preventScroll: true });
}
