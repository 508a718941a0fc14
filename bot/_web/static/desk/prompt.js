// One duty or question: as a row of the list, or as a card when it cannot wait.

import { button, clipButton } from "../common/controls.js";
import { h } from "../common/dom.js";
import { silenceButton } from "../common/siren.js";
import { state } from "../common/state.js";
import { clock, countdown } from "../common/time.js";

/** @param {Prompt} prompt */
export function promptRow(prompt) {
  // With one alarm open, its name on every row is only more to read.
  const { alarms } = state.board;
  const plain = alarms.length === 1 && alarms[0].number === prompt.alarm;
  const style = ["unsure", "unread"].includes(prompt.kind) && "question";
  return h("li", { key: prompt.id, class: style },
    prompt.done && button(prompt.done, "quiet"),
    h("p", {}, h("time", {}, `${clock(prompt.at)} `), prompt.title && !plain && h("b", {}, `${prompt.title}: `), prompt.text),
    choices(prompt, "What was said"));
}

/** A call that may be a MAYDAY, or that may be a second caller's. @param {Prompt} prompt */
export function doubtCard(prompt) {
  const { raise_at, done } = prompt;
  return h("article.card.doubt", { key: `doubt ${prompt.doubt}` },
    h("h2", {},
      raise_at ? "ANOTHER CALL" : "LISTEN NOW",
      h("small", {}, raise_at ? `paged in ${countdown(raise_at)}` : clock(prompt.at))),
    h("div.buttons", {}, choices(prompt, "The call"), done && button(done), raise_at && silenceButton(prompt)),
    h("blockquote", {}, prompt.text));
}

/** @param {Prompt} prompt */
export function scriptCard({ id, at, title, text, done }) {
  const [instruction, ...words] = text.split("\n");
  return h("article.card.script", { key: id },
    h("h2", {},
      h("span", {}, h("b.badge", {}, "Read this on the air"), `${title} `, h("span.how", {}, `${clock(at)} ${instruction}`)),
      done && button(done)),
    h("blockquote", {}, words.join("\n")));
}

/** @param {Prompt} prompt @param {string} clipLabel */
function choices(prompt, clipLabel) {
  return [clipButton(prompt.clip, clipLabel), prompt.buttons.map((each) => button(each))];
}
