// One duty or question: as a row of the list, or as a card when it cannot wait.

import { button, clipButton } from "./controls.js";
import { h } from "./dom.js";
import { state } from "./state.js";
import { clock, countdown } from "./time.js";

export function promptRow(prompt) {
  // With one alarm open, its name on every row is only more to read.
  const { alarms } = state.board;
  const plain = alarms.length === 1 && alarms[0].number === prompt.alarm;
  const style = ["unsure", "unread"].includes(prompt.kind) && "question";
  return h("li", { key: prompt.id, class: style, "data-anchor": true },
    h("time", {}, clock(prompt.at)),
    h("div.buttons", {},
      h("p", {}, prompt.title && !plain && h("b", {}, `${prompt.title}: `), prompt.text),
      choices(prompt)),
    prompt.done && button(prompt.done, "quiet"));
}

export function promptCard(prompt, style, heading) {
  const when = prompt.raise_at ? `paged in ${countdown(prompt.raise_at)}` : clock(prompt.at);
  return h("article.card", { key: prompt.doubt ? `doubt ${prompt.doubt}` : prompt.id, class: style },
    h("h2", {}, heading, h("small", {}, [prompt.title, when].join(" "))),
    h("div.body", {}, h("blockquote", {}, prompt.text)),
    h("div.buttons", {}, choices(prompt), prompt.done && button(prompt.done)));
}

function choices(prompt) {
  return [clipButton(prompt.clip, "The call"), prompt.buttons.map((each) => button(each))];
}
